import { namesOf, type RunOptions, type Schema, type Value } from '@featureloom/core/internal';
import {
  buildColumn,
  checkMemory,
  concatenateColumns,
  relationOf,
  takeRows,
  toRelation,
  toTable,
  valueOfCell,
} from '@featureloom/engine/internal';
import type { Column, Relation } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { SqlQuery, SqlSession } from '../session.js';

/** Each batch that goes back to a database costs a statement, or on Spark a job. */
const LEAST_BATCH_CELLS = 1_000_000;

/** Refuses a wide result that cannot fit in memory, before any of it is computed. */
export async function checkResultFits(
  session: SqlSession,
  query: SqlQuery,
  { signal }: RunOptions,
): Promise<void> {
  if (!query.counting) return;
  const counted = toRelation(await collect(session, query.counting, { signal }));
  checkMemory(Number(counted.column(counted.schema[0].name).cell(0)), query.schema.length);
}

/** A query's whole result, which is refused as soon as it outgrows memory. */
export async function collect(
  session: SqlSession,
  query: SqlQuery,
  options: RunOptions,
): Promise<ColumnTable> {
  await checkResultFits(session, query, options);
  const parts: Relation[] = [];
  let rowCount = 0;
  for await (const batch of session.batches(query, options)) {
    rowCount += batch.numRows();
    checkMemory(rowCount, query.schema.length);
    parts.push(toRelation(batch));
  }
  return toTable(concatenate(query.schema, parts));
}

function concatenate(schema: Schema, parts: readonly Relation[]): Relation {
  const columns = schema.map(({ name, type }) =>
    parts.length === 0
      ? buildColumn(type, 0, () => null)
      : concatenateColumns(
          type,
          parts.map((part) => part.column(name)),
        ),
  );
  const rowCount = parts.reduce((total, part) => total + part.rowCount, 0);
  return relationOf(namesOf(schema), columns, rowCount);
}

/**
 * Cuts rows that are sorted by some columns so that no group is divided; with `by` undefined, rows
 * stand alone. There is always a batch, even if it is empty.
 */
export async function* wholeGroups(
  batches: AsyncIterable<ColumnTable>,
  schema: Schema,
  by: readonly string[] | undefined,
): AsyncGenerator<ColumnTable> {
  let held: Relation[] = [];
  let heldRows = 0;
  for await (const batch of batches) {
    const rows = toRelation(batch);
    if (rows.rowCount === 0) continue;
    const isFull = heldRows * schema.length >= LEAST_BATCH_CELLS;
    const cut = isFull ? startOfNextGroup(held.at(-1)!, rows, by) : rows.rowCount;
    held.push(slice(rows, 0, cut));
    heldRows += cut;
    if (cut === rows.rowCount) continue;
    yield toTable(concatenate(schema, held));
    held = [slice(rows, cut, rows.rowCount)];
    heldRows = rows.rowCount - cut;
  }
  yield toTable(concatenate(schema, held));
}

/** The first of `rows` that is not in the group with which `before` ends. */
function startOfNextGroup(
  before: Relation,
  rows: Relation,
  by: readonly string[] | undefined,
): number {
  if (!by) return 0;
  const columns = by.map((name) => rows.column(name));
  // An integer is a bigint in some batches only.
  const valueAt = (cells: Column, row: number): Value => valueOfCell(cells.cell(row), cells.type);
  const key = by.map((name) => valueAt(before.column(name), before.rowCount - 1));
  let start = 0;
  while (start < rows.rowCount && columns.every((cells, at) => valueAt(cells, start) === key[at])) {
    start++;
  }
  return start;
}

function slice(rows: Relation, from: number, to: number): Relation {
  if (to - from === rows.rowCount) return rows;
  return takeRows(
    rows,
    Int32Array.from({ length: to - from }, (_, index) => from + index),
  );
}
