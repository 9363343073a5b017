import type { TypedCall } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { buildColumn, floatsOf } from '../columns/build.js';
import { NumberColumn } from '../columns/column.js';
import type { Cell, Column, NumberType, TextColumn } from '../columns/column.js';
import { extentOf } from '../columns/extent.js';
import { takeColumn } from '../columns/take.js';
import type { KernelContext } from '../context.js';
import { encodeSmallRange } from '../keys/small-range.js';

const LEAST_REPEATS = 8;

/**
 * Computes one function for whole columns. A column of length 1 is a constant that stands for every
 * row, so that constants cost nothing; the result is a constant if all arguments are.
 */
export type Handler = (args: readonly Column[], call: TypedCall, context: KernelContext) => Column;

export function lengthOf(args: readonly { readonly length: number }[]): number {
  return args.find(({ length }) => length !== 1)?.length ?? 1;
}

/** `values[row & maskOf(values)]` reads a column or a constant with no branch. */
export function maskOf({ length }: { readonly length: number }): number {
  return length === 1 ? 0 : -1;
}

/** A constant as a column of the given length. */
export function broadcast(column: Column, length: number): Column {
  if (column.length === length) return column;
  if (column.kind !== 'number') return takeColumn(column, new Int32Array(length));
  return new NumberColumn(column.type, allocateFloats(length).fill(column.values[0]));
}

/**
 * Applies a function to each row's cells, nulls included. Where the only varying argument is text,
 * it runs once for each distinct text that occurs.
 */
export function mapCells(
  type: Column['type'],
  args: readonly Column[],
  compute: (cells: readonly Cell[]) => Cell | boolean,
): Column {
  const varying = args.filter(({ length }) => length !== 1);
  if (varying.length === 1 && varying[0].kind === 'text') {
    const { distinct, positions } = distinctTexts(varying[0]);
    const shortened = args.map((column) => (column === varying[0] ? distinct : column));
    return takeColumn(mapRows(type, shortened, compute), positions);
  }
  return mapRows(type, args, compute);
}

function mapRows(
  type: Column['type'],
  args: readonly Column[],
  compute: (cells: readonly Cell[]) => Cell | boolean,
): Column {
  const masks = args.map(maskOf);
  const cells = new Array<Cell>(args.length);
  return buildColumn(type, lengthOf(args), (row) => {
    for (let index = 0; index < args.length; index++) {
      cells[index] = args[index].cell(row & masks[index]);
    }
    return compute(cells);
  });
}

/** One row for each text that occurs, null included, and each row's position among them. */
function distinctTexts(column: TextColumn): { distinct: Column; positions: Int32Array } {
  const { codes, dictionary } = column;
  const positionOfCode = new Int32Array(dictionary.length + 1).fill(-1);
  const positions = new Int32Array(codes.length);
  const firstRows: number[] = [];
  for (let row = 0; row < codes.length; row++) {
    const slot = codes[row] + 1;
    if (positionOfCode[slot] < 0) positionOfCode[slot] = firstRows.push(row) - 1;
    positions[row] = positionOfCode[slot];
  }
  return { distinct: takeColumn(column, Int32Array.from(firstRows)), positions };
}

/** A handler that gives null where any argument is null. Integers beyond 2^53 come as bigints. */
export function strictly<Args extends Cell[]>(
  compute: (...cells: Args) => Cell | boolean,
): Handler {
  return (args, { type }) =>
    mapCells(type, args, (cells) => (cells.includes(null) ? null : compute(...(cells as Args))));
}

/** A handler for a function of up to three numbers, which must give NaN for NaN. */
export function numerically(
  make: (context: KernelContext) => (first: number, second: number, third: number) => number,
): Handler {
  return (args, { type }, context) => mapNumbers(type as NumberType, args, make(context));
}

export function mapNumbers(
  type: NumberType,
  args: readonly Column[],
  compute: (first: number, second: number, third: number) => number,
): NumberColumn {
  const days = fewDays(args);
  if (days) {
    const results = mapNumbers(type, [days.distinct, ...args.slice(1)], compute);
    return takeColumn(results, days.positions) as NumberColumn;
  }
  const [first, second = first, third = first] = args.map(floatsOf);
  const [firstMask, secondMask, thirdMask] = [first, second, third].map(maskOf);
  const result = allocateFloats(lengthOf(args));
  for (let row = 0; row < result.length; row++) {
    result[row] = compute(first[row & firstMask], second[row & secondMask], third[row & thirdMask]);
  }
  return new NumberColumn(type, result);
}

/** Where only a column of days varies, and repeats them: each day of its range, and each row's position. */
function fewDays([first, ...others]: readonly Column[]):
  { distinct: Column; positions: Int32Array } | undefined {
  if (first.type !== 'date' || others.some(({ length }) => length !== 1)) return undefined;
  const values = floatsOf(first);
  const { least, most } = extentOf(values);
  const keys =
    (most - least + 2) * LEAST_REPEATS <= values.length && encodeSmallRange([values], 'last');
  if (!keys || least > most) return undefined;
  const days = Float64Array.from({ length: keys.count }, (_, code) => least + code).fill(NaN, -1);
  return { distinct: new NumberColumn('date', days), positions: keys.codes };
}
