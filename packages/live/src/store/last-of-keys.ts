import { encodeKeys } from '@featureloom/engine/internal';
import { gatherRows, relationOfRows, rowsWhere, type RowSet } from './row-set.js';
import type { TableTrees } from './table-trees.js';

/** Leaves out each row that a later one of the same key replaces. */
export function lastOfKeys(table: TableTrees, rows: RowSet): RowSet {
  const { key, columns } = table.layout;
  if (key.length === 0 || rows.length < 2) return rows;
  const relation = relationOfRows(rows, columns);
  const keys = key.map((name) => relation.column(name));
  const { codes, count } = encodeKeys(keys, rows.length, 'any');
  const lastRows = new Int32Array(count);
  codes.forEach((code, row) => (lastRows[code] = row));
  const isKept = (row: number): boolean => lastRows[codes[row]] === row;
  return codes.every((_, row) => isKept(row)) ? rows : gatherRows([rowsWhere(rows, isKept)]);
}
