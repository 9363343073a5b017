import { quote, type ColumnType, type KeyPair } from '@featureloom/core/internal';
import { TextDictionary, buildColumn, fitsInteger } from '../columns/build.js';
import type { Column, TextColumn } from '../columns/column.js';
import { concatenateColumns } from '../columns/concatenate.js';
import { takeIntegers } from '../columns/take.js';
import type { KernelContext } from '../context.js';
import { castColumn } from '../expression/cast.js';
import type { Relation } from '../tables/relation.js';
import { valueOfCell } from '../tables/rows.js';
import { combineCodes, encodeColumn } from './key-codes.js';
import { encodeSmallRange, type KeyCodes } from './small-range.js';

/**
 * Codes that are equal where two tables' keys are. A key with a null in it has the code −1.
 * They may be a column's own, and must not be changed.
 */
export interface MatchedKeys {
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly count: number;
}

export function matchKeys(
  keys: readonly KeyPair[],
  left: Relation,
  right: Relation,
  context: KernelContext,
): MatchedKeys {
  const pairs = keys.map((key) =>
    toOneType(left.column(key.left), right.column(key.right), context),
  );
  const [first, second] = pairs.flat();
  if (pairs.length === 1 && first.kind === 'text' && second.kind === 'text') {
    return matchTexts(first, second);
  }
  // A table is often matched with itself.
  const own = pairs.length === 1 && first === second && encodeIds([[first]]);
  if (own) return { left: own.codes, right: own.codes, count: own.count };
  const { codes, count } = encodeIds(pairs) ?? encodePairs(pairs, left.rowCount + right.rowCount);
  return { left: codes.subarray(0, left.rowCount), right: codes.subarray(left.rowCount), count };
}

/** The left side keeps its codes, so only the right one is recoded. */
function matchTexts(left: TextColumn, right: TextColumn): MatchedKeys {
  if (left.dictionary === right.dictionary)
    return { left: left.codes, right: right.codes, count: left.dictionary.length };
  const dictionary = new TextDictionary();
  for (const text of left.dictionary) dictionary.codeOf(text);
  const recoding = Int32Array.from(right.dictionary, (text) => dictionary.codeOf(text));
  const count = dictionary.texts.length;
  return { left: left.codes, right: takeIntegers(recoding, right.codes), count };
}

/** The usual key, one column of ids, needs no copy of its two sides. */
function encodeIds(pairs: readonly Column[][]): KeyCodes | undefined {
  if (pairs.length !== 1) return undefined;
  const sides = pairs[0].flatMap((side) => (side.kind === 'number' ? [side.values] : []));
  return sides.length === pairs[0].length ? encodeSmallRange(sides, 'none') : undefined;
}

function encodePairs(pairs: readonly Column[][], rowCount: number): KeyCodes {
  if (pairs.length === 0) return { codes: new Int32Array(rowCount), count: 1 };
  const parts = pairs.map((sides) => encodeColumn(concatenateColumns(sides[0].type, sides), 'any'));
  const { codes, count } = parts.reduce((major, minor) => combineCodes(major, minor, 'any'));
  for (const part of parts) {
    const nullCode = part.count - 1;
    for (let row = 0; row < codes.length; row++) if (part.codes[row] === nullCode) codes[row] = -1;
  }
  return { codes, count };
}

function toOneType(left: Column, right: Column, context: KernelContext): Column[] {
  const sides = [left, right];
  if (sides.some(({ kind }) => kind === 'wide')) return sides.map(toExactIntegers);
  const types = sides.map(({ type }) => type).filter((type) => type !== 'unknown');
  const type: ColumnType =
    types.find((candidate) => candidate === 'float' || candidate === 'timestamp') ?? types[0];
  return type ? sides.map((side) => castColumn(side, type, 'the key', context)) : sides;
}

/** Floats would merge neighbouring large ids. A float that is no integer matches none of them. */
function toExactIntegers(column: Column): Column {
  if (column.type === 'integer') return column;
  return buildColumn('integer', column.length, (row) => {
    const cell = column.cell(row) as number | null;
    return Number.isInteger(cell) && fitsInteger(BigInt(cell!)) ? cell : null;
  });
}

/** A row's key for a message: `store = 7, sku = "A"`. */
export function describeKey(relation: Relation, names: readonly string[], row: number): string {
  const describe = (name: string): string => {
    const column = relation.column(name);
    const value = valueOfCell(column.cell(row), column.type);
    return `${name} = ${column.type === 'string' ? quote(value) : value}`;
  };
  return names.map(describe).join(', ');
}
