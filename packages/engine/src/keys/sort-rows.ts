import type { SortKey } from '@featureloom/core/internal';
import { risingIntegers } from '../columns/allocate.js';
import type { Column } from '../columns/column.js';
import { takeFloats, takeIntegers } from '../columns/take.js';
import { takeRows, type Relation } from '../tables/relation.js';
import { bucketByCode } from './buckets.js';
import { encodeColumn } from './key-codes.js';
import { Selection } from './selection.js';
import { encodeSmallRange, type KeyCodes } from './small-range.js';
import { sortByValue } from './sort-by-value.js';

/** The rows in the order of some columns: stable, with nulls last. */
export function sortRows(relation: Relation, orderBy: readonly SortKey[]): Int32Array {
  // Each sort is stable, so the last column goes first.
  const sorted = orderBy.reduceRight<Int32Array | undefined>((order, { name, descending }) => {
    const column = relation.column(name);
    const keys = codesOf(column, descending);
    if (keys) return bucketByCode(keys.codes, keys.count, order).order;
    const values = rankValues(column, descending);
    return sortByValue(values, order ?? risingIntegers(values.length));
  }, undefined);
  return sorted!;
}

/** The first rows of that order. Only those that the first column leaves in doubt are sorted. */
export function topRows(
  relation: Relation,
  orderBy: readonly SortKey[],
  count: number,
): Int32Array {
  const [{ name, descending }] = orderBy;
  const column = relation.column(name);
  const isNumber = column.kind === 'number';
  const values = isNumber ? column.values : rankValues(column, descending);
  const rows = contenders(values, count, isNumber && descending ? -1 : 1);
  return takeIntegers(rows, sortRows(takeRows(relation, rows), orderBy).subarray(0, count));
}

/** Rows that include the `count` least of `sign × values`: any sample of as many gives a bound. */
function contenders(values: Float64Array, count: number, sign: number): Int32Array {
  const step = Math.max(1, Math.floor(Math.sqrt(values.length / (count + 1))));
  const length = Math.floor(values.length / step);
  const sample = new Selection(Float64Array.from({ length }, (_, at) => sign * values[at * step]));
  if (sample.length <= count) return risingIntegers(values.length);
  const bound = sample.at(count);
  const rows = new Int32Array(values.length);
  let found = 0;
  for (let row = 0; row < values.length; row++)
    if (sign * values[row] <= bound) rows[found++] = row;
  return rows.subarray(0, found);
}

function negated(values: Float64Array): Float64Array {
  const result = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) result[row] = -values[row];
  return result;
}

/** A number for each row that rises with the order. Null, which comes last, is NaN. */
export function rankValues(column: Column, descending: boolean): Float64Array {
  if (column.kind === 'number') return descending ? negated(column.values) : column.values;
  const { codes, count } = codesOf(column, descending)!;
  return takeFloats(
    Float64Array.from({ length: count }, (_, code) => code),
    codes,
  );
}

/** Codes that rise with the order, where they are cheap. */
function codesOf(column: Column, descending: boolean): KeyCodes | undefined {
  const keys =
    column.kind === 'number'
      ? encodeSmallRange([column.values], 'last')
      : encodeColumn(column, 'sorted');
  if (!keys || !descending) return keys;
  const { codes, count } = keys;
  for (let row = 0; row < codes.length; row++)
    if (codes[row] < count - 1) codes[row] = count - 2 - codes[row];
  return keys;
}
