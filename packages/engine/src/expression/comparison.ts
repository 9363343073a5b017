import { compareText, singleOfNode, type FunctionName } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { floatsOf } from '../columns/build.js';
import { NumberColumn, type Cell, type Column, type TextColumn } from '../columns/column.js';
import { lengthOf, mapCells, maskOf, type Handler } from './handler.js';

/** Orders two cells of one type, neither null, as −1, 0 or 1. */
export function compareCells(left: Cell, right: Cell): number {
  if (typeof left === 'string') return Math.sign(compareText(left, right as string));
  return Number(left! > right!) - Number(left! < right!);
}

/** `outcomes` holds the answers for less, equal and greater. */
function comparison(...outcomes: [number, number, number]): Handler {
  // A lookup instead of branches: conditions on data are mispredicted half of the time.
  const [less, equal, greater] = outcomes;
  const table = Float64Array.of(NaN, less, greater, equal);
  return ([left, right], call) => {
    if (left.kind === 'text' && right.kind === 'text' && repeatTexts(left, right))
      return new NumberColumn('boolean', compareRanks(left, right, table));
    if (left.kind !== 'number' || right.kind !== 'number') {
      return mapCells('boolean', [left, right], ([first, second]) =>
        first === null || second === null ? null : outcomes[compareCells(first, second) + 1],
      );
    }
    const result = compareNumbers(left.values, right.values, table);
    const [leftSingle, rightSingle] = call.args.map(singleOfNode);
    if (leftSingle !== undefined) fillWhereEqual(result, right.values, leftSingle, equal);
    if (rightSingle !== undefined) fillWhereEqual(result, left.values, rightSingle, equal);
    return new NumberColumn('boolean', result);
  };
}

/** Whether two columns have so few texts that ranking those is quicker than comparing each row's. */
function repeatTexts(left: TextColumn, right: TextColumn): boolean {
  return (
    left.length === right.length &&
    8 * (left.dictionary.length + right.dictionary.length) < left.length
  );
}

function compareRanks(left: TextColumn, right: TextColumn, table: Float64Array): Float64Array {
  const texts = [...new Set([...left.dictionary, ...right.dictionary])].sort(compareText);
  const rankOf = new Map(texts.map((text, rank) => [text, rank]));
  const [leftRanks, rightRanks] = [left, right].map(({ dictionary }) =>
    Float64Array.from([NaN, ...dictionary.map((text) => rankOf.get(text)!)]),
  );
  const result = allocateFloats(left.length);
  for (let row = 0; row < result.length; row++) {
    const first = leftRanks[left.codes[row] + 1];
    const second = rightRanks[right.codes[row] + 1];
    result[row] = table[+(first <= second) + 2 * +(first >= second)];
  }
  return result;
}

function fillWhereEqual(
  result: Float64Array,
  values: Float64Array,
  wanted: number,
  outcome: number,
): void {
  for (let row = 0; row < values.length; row++) if (values[row] === wanted) result[row] = outcome;
}

function compareNumbers(
  left: Float64Array,
  right: Float64Array,
  table: Float64Array,
): Float64Array {
  const result = allocateFloats(lengthOf([left, right]));
  const leftMask = maskOf(left);
  const rightMask = maskOf(right);
  for (let row = 0; row < result.length; row++) {
    const first = left[row & leftMask];
    const second = right[row & rightMask];
    result[row] = table[+(first <= second) + 2 * +(first >= second)];
  }
  return result;
}

/** 0 for null, 1 for false and 2 for true. */
function truthOf(flag: number): number {
  return +(flag >= 0) + +(flag > 0);
}

/** Three-valued `and` or `or`: the deciding value wins over null, and null over the other. */
function connective(deciding: 0 | 1): Handler {
  const truths = [NaN, 0, 1];
  const combine = (first: number, second: number): number =>
    first === deciding || second === deciding ? deciding : first + second - (1 - deciding);
  const table = Float64Array.from(
    truths.flatMap((first) => truths.map((second) => combine(first, second))),
  );
  return (args) => {
    const [left, right] = args.map(floatsOf);
    const result = allocateFloats(lengthOf(args));
    const leftMask = maskOf(left);
    const rightMask = maskOf(right);
    for (let row = 0; row < result.length; row++) {
      const first = left[row & leftMask];
      const second = right[row & rightMask];
      result[row] = table[3 * truthOf(first) + truthOf(second)];
    }
    return new NumberColumn('boolean', result);
  };
}

const not: Handler = ([condition]) => {
  const values = floatsOf(condition);
  const result = allocateFloats(values.length);
  for (let row = 0; row < values.length; row++) result[row] = 1 - values[row];
  return new NumberColumn('boolean', result);
};

export function nullFlags(column: Column): NumberColumn {
  const result = allocateFloats(column.length);
  if (column.kind === 'number') {
    const { values } = column;
    for (let row = 0; row < values.length; row++) result[row] = 1 - +(values[row] <= Infinity);
  } else if (column.kind === 'text') {
    const { codes } = column;
    for (let row = 0; row < codes.length; row++) result[row] = +(codes[row] < 0);
  } else {
    for (let row = 0; row < column.length; row++) result[row] = +(column.cell(row) === null);
  }
  return new NumberColumn('boolean', result);
}

/** Makes `1n` and `1` one key of a set. */
function asKey(cell: Cell): Cell {
  return typeof cell === 'bigint' && Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;
}

const isIn: Handler = ([value, ...choices], call) => {
  const constants = choices.filter(({ length }) => length === 1);
  const varying = choices.filter(({ length }) => length !== 1);
  const singles = call.args.slice(1).flatMap((choice) => singleOfNode(choice) ?? []);
  const listed = new Set([...constants.map((choice) => asKey(choice.cell(0))), ...singles]);
  return mapCells('boolean', [value, ...varying], (cells) => {
    const key = asKey(cells[0]);
    if (key === null) return null;
    if (listed.has(key) || cells.some((cell, index) => index > 0 && asKey(cell) === key)) return 1;
    return listed.has(null) || cells.includes(null) ? null : 0;
  });
};

export const COMPARISONS = {
  equal: comparison(0, 1, 0),
  not_equal: comparison(1, 0, 1),
  less: comparison(1, 0, 0),
  less_or_equal: comparison(1, 1, 0),
  greater: comparison(0, 0, 1),
  greater_or_equal: comparison(0, 1, 1),
  in: isIn,
  is_null: ([value]) => nullFlags(value),
  and: connective(0),
  or: connective(1),
  not,
} satisfies Partial<Record<FunctionName, Handler>>;
