// What `add` and `remove` do within their write.

import { columnsOf, namesOf } from '@featureloom/core/internal';
import type { KernelContext, Relation } from '@featureloom/engine/internal';
import { evaluateAll } from './plan/key-cells.js';
import type { Retention } from './retention.js';
import { ALL_POSITIONS } from './store/forest.js';
import { partOf, partsAt } from './store/key-text.js';
import { lastOfKeys } from './store/last-of-keys.js';
import { allRows, cellAt, gatherRows, rowsOfRelation, type PickedRows } from './store/row-set.js';
import type { TableTrees } from './store/table-trees.js';
import { rowsOfTable, type StoreTransaction } from './store/transaction.js';

/** Beyond those that it adds, so that a jump in time makes no one write slow. */
const EXPIRED_AT_ONCE = 1000;

export function addRows(
  transaction: StoreTransaction,
  table: TableTrees,
  parts: readonly Relation[],
  retention: Retention,
): void {
  const counters = transaction.counters.tables[table.number];
  const numbered = parts.map((part) => {
    counters.addedCount += part.rowCount;
    return allRows(rowsOfRelation(part, table.layout.columns, counters.addedCount - part.rowCount));
  });
  const rows = lastOfKeys(table, gatherRows(numbered));
  const expiry = (counters.expiry = retention.expiryWith(table, rows, counters.expiry));
  const removed = transaction.rowsReplacedBy(table, rows);
  const byTime = retention.indexOf(table);
  const { forest, view } = transaction.contents;
  const isOwn = byTime && expiry && retention.indexesOf(table.layout.name)[0].time === expiry.time;
  const most = EXPIRED_AT_ONCE + rows.length;
  const expired = isOwn
    ? forest.rowsIn(view, byTime.prefix, [-Infinity, expiry.keptFrom - 1], most)
    : [];
  transaction.change(table, removed.concat(expired), rows);
}

/** Removes the rows that have the values of the one row of `values`, and gives their number. */
export function removeRows(
  transaction: StoreTransaction,
  table: TableTrees,
  values: Relation,
  context: KernelContext,
): number {
  const stored = namesOf(table.layout.columns);
  const wanted = values.schema.map(({ name }) => ({
    column: stored.indexOf(name),
    part: partOf(values.column(name).cell(0)),
  }));
  const found = candidates(transaction, table, values, context).map(({ source, rows }) => ({
    source,
    rows: Array.from(rows).filter((row) =>
      wanted.every(({ column, part }) => partOf(cellAt(source.cells(column), row)) === part),
    ),
  }));
  transaction.change(table, found);
  return found.reduce((total, { rows }) => total + rows.length, 0);
}

/** Rows among which are all that have the values: by the key, by an index, or else the whole table. */
function candidates(
  transaction: StoreTransaction,
  table: TableTrees,
  values: Relation,
  context: KernelContext,
): PickedRows[] {
  const { key, columns } = table.layout;
  const { forest, view } = transaction.contents;
  const given = namesOf(values.schema);
  const hasValue = (name: string): boolean =>
    given.includes(name) && values.column(name).cell(0) !== null;
  if (key.length > 0 && key.every(hasValue))
    return transaction.rowsReplacedBy(table, rowsOfRelation(values, columns, 0));
  const index = [...table.indexes.values()].find(
    ({ keys }) => keys.length > 0 && keys.every((own) => [...columnsOf(own)].every(hasValue)),
  );
  if (!index) return rowsOfTable(transaction.contents, table);
  const parts = partsAt(evaluateAll(index.keys, values, context), 0);
  return forest.rowsIn(view, index.prefix + parts.join(), ALL_POSITIONS);
}
