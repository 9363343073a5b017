import type { DistinctNode } from '@featureloom/core/internal';
import { encodeKeys } from '../keys/key-codes.js';
import { rankValues } from '../keys/sort-rows.js';
import type { Relation } from '../tables/relation.js';

/** The row that is kept for each key, in input order. One pass finds them, with no sort. */
export function distinctRows({ by, orderBy, keep }: DistinctNode, input: Relation): Int32Array {
  const columns = by.map((name) => input.column(name));
  const { codes, count } = encodeKeys(columns, input.rowCount, 'any');
  const ranks = orderBy.map(({ name, descending }) => rankValues(input.column(name), descending));
  const keepsFirst = keep === 'first';
  const kept = new Int32Array(count).fill(-1);
  for (let row = 0; row < codes.length; row++) {
    const rival = kept[codes[row]];
    if (rival < 0 || comesBefore(ranks, row, rival) === keepsFirst) kept[codes[row]] = row;
  }
  const isKept = new Uint8Array(codes.length);
  let keptCount = 0;
  for (const row of kept) if (row >= 0) keptCount += isKept[row] = 1;
  const rows = new Int32Array(keptCount);
  for (let row = 0, next = 0; next < keptCount; row++) if (isKept[row]) rows[next++] = row;
  return rows;
}

function comesBefore(ranks: readonly Float64Array[], row: number, rival: number): boolean {
  for (let index = 0; index < ranks.length; index++) {
    const own = ranks[index][row];
    const other = ranks[index][rival];
    if (own < other || (other !== other && own === own)) return true;
    if (own > other || (own !== own && other === other)) return false;
  }
  return false;
}
