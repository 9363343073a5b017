import { compareText } from '@featureloom/core/internal';
import { allocateFloats, allocateIntegers } from '../columns/allocate.js';
import type { Column, TextColumn, WideIntegerColumn } from '../columns/column.js';
import { wordsOf } from '../tables/arrow-layout.js';
import { distinctPatterns } from './bit-patterns.js';
import { encodeSmallRange, type KeyCodes } from './small-range.js';

/** `sorted` makes codes rise with their keys, which costs a sort of the distinct ones. */
export type KeyOrder = 'sorted' | 'any';

/** Codes for the combinations of several columns. Null is a key like any other, and sorts last. */
export function encodeKeys(
  columns: readonly Column[],
  rowCount: number,
  order: KeyOrder,
): KeyCodes {
  if (columns.length === 0) return { codes: allocateIntegers(rowCount), count: 1 };
  return columns
    .map((column) => encodeColumn(column, order))
    .reduce((major, minor) => combineCodes(major, minor, order));
}

export function combineCodes(major: KeyCodes, minor: KeyCodes, order: KeyOrder): KeyCodes {
  const pairs = allocateFloats(major.codes.length);
  for (let row = 0; row < pairs.length; row++) {
    pairs[row] = major.codes[row] * minor.count + minor.codes[row];
  }
  return encodeNumbers(pairs, order);
}

/** Codes for one column, which in any order may be its own. The last code is always null's. */
export function encodeColumn(column: Column, order: KeyOrder): KeyCodes {
  if (column.kind === 'text') return encodeText(column, order);
  if (column.kind === 'wide') return encodeWide(column, order);
  if (column.kind === 'number') return encodeNumbers(column.values, order);
  throw new TypeError('Plans never use nested values as keys');
}

function encodeText({ codes, dictionary }: TextColumn, order: KeyOrder): KeyCodes {
  if (order === 'any' && !codes.includes(-1)) return { codes, count: dictionary.length + 1 };
  const compare = (left: number, right: number): number =>
    compareText(dictionary[left], dictionary[right]);
  const ranks = rankEntries(dictionary.length, order === 'sorted' ? compare : undefined);
  return recode(codes, ranks, allocateIntegers(codes.length));
}

function encodeWide({ values, nulls }: WideIntegerColumn, order: KeyOrder): KeyCodes {
  const { codes, firstRows } = distinctPatterns(wordsOf(values), nulls);
  const distinct = firstRows.map((row) => values[row]);
  const compare = (left: number, right: number): number =>
    distinct[left] < distinct[right] ? -1 : 1;
  return recode(
    codes,
    rankEntries(distinct.length, order === 'sorted' ? compare : undefined),
    codes,
  );
}

function encodeNumbers(values: Float64Array, order: KeyOrder): KeyCodes {
  const direct = encodeSmallRange([values], 'last');
  if (direct) return direct;
  const patterns = new Float64Array(values.length);
  const nulls = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) {
    // Adding zero gives −0 the bits of 0.
    patterns[row] = values[row] + 0;
    nulls[row] = +(values[row] !== values[row]);
  }
  const { codes, firstRows } = distinctPatterns(wordsOf(patterns), nulls);
  if (order === 'any') return recode(codes, rankEntries(firstRows.length), codes);
  const distinct = Float64Array.from(firstRows, (row) => patterns[row]);
  return recode(codes, rankNumbers(distinct), codes);
}

function rankEntries(count: number, compare?: (left: number, right: number) => number): Int32Array {
  const entries = Array.from({ length: count }, (_, entry) => entry);
  if (compare) entries.sort(compare);
  const ranks = new Int32Array(count);
  entries.forEach((entry, rank) => (ranks[entry] = rank));
  return ranks;
}

function rankNumbers(distinct: Float64Array): Int32Array {
  const sorted = distinct.slice().sort();
  const ranks = new Int32Array(distinct.length);
  for (let entry = 0; entry < distinct.length; entry++) {
    ranks[entry] = firstAtLeast(sorted, distinct[entry], 0, sorted.length);
  }
  return ranks;
}

/** The first position in `[from, to)` of rising values that holds `bound` or more, or else `to`. */
export function firstAtLeast(
  sorted: ArrayLike<number>,
  bound: number,
  from: number,
  to: number,
): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (sorted[middle] < bound) from = middle + 1;
    else to = middle;
  }
  return from;
}

function recode(entries: Int32Array, ranks: Int32Array, codes: Int32Array): KeyCodes {
  for (let row = 0; row < entries.length; row++) {
    const entry = entries[row];
    codes[row] = entry < 0 ? ranks.length : ranks[entry];
  }
  return { codes, count: ranks.length + 1 };
}
