import type { SortKey } from '@featureloom/core/internal';
import { risingIntegers } from '../columns/allocate.js';
import type { Column } from '../columns/column.js';
import { takeFloats } from '../columns/take.js';
import type { Relation } from '../tables/relation.js';
import { bucketByCode } from './buckets.js';
import { encodeColumn } from './key-codes.js';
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

/** A number for each row that rises with the order. Null, which comes last, is NaN. */
export function rankValues(column: Column, descending: boolean): Float64Array {
  if (column.kind === 'number')
    return descending ? column.values.map((value) => -value) : column.values;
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
