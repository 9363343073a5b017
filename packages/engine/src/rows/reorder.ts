import { allocateFloats } from '../columns/allocate.js';
import { NumberColumn, type Column } from '../columns/column.js';
import type { Work } from '../parallel/kernels.js';
import { CHUNK_ROWS } from '../parallel/partition-kernels.js';
import { LEAST_PARALLEL_ROWS } from '../sizes.js';
import { takeRows, type Relation } from '../tables/relation.js';

/** `takeRows`, which makes the `needed` columns of numbers now, on all threads. No row is −1. */
export function* takeOnAllThreads(
  input: Relation,
  rows: Int32Array,
  needed: Iterable<string>,
): Work<Relation> {
  const taken = takeRows(input, rows);
  const made = new Map<string, Column>();
  for (const name of rows.length >= LEAST_PARALLEL_ROWS ? needed : []) {
    const column = input.column(name);
    if (column.kind !== 'number') continue;
    const target = allocateFloats(rows.length);
    const pieceCount = Math.ceil(rows.length / CHUNK_ROWS);
    const gathering = { places: rows, source: column.values, target };
    yield { kernel: 'restoreRows', input: gathering, pieceCount, shared: true };
    made.set(name, new NumberColumn(column.type, target));
  }
  return { ...taken, column: (name) => made.get(name) ?? taken.column(name) };
}
