import { namesOf } from '@featureloom/core/internal';
import type { RunOptions, Schema } from '@featureloom/core/internal';
import { buildColumn, checkMemory, concatenateColumns } from '@featureloom/engine/internal';
import { relationOf, takeRows, toRelation, toTable } from '@featureloom/engine/internal';
import type { Relation } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { SqlQuery, SqlSession } from '../session.js';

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
  for await (const batch of batches) {
    const rows = toRelation(batch);
    if (rows.rowCount === 0) continue;
    const cut = by ? startOfLastGroup(rows, by) : rows.rowCount - 1;
    if (cut > 0) {
      yield toTable(concatenate(schema, [...held, slice(rows, 0, cut)]));
      held = [];
    }
    held.push(slice(rows, cut, rows.rowCount));
  }
  yield toTable(concatenate(schema, held));
}

function startOfLastGroup(rows: Relation, by: readonly string[]): number {
  const columns = by.map((name) => rows.column(name));
  const last = rows.rowCount - 1;
  let start = last;
  while (start > 0 && columns.every((key) => key.cell(start - 1) === key.cell(last))) start--;
  return start;
}

function slice(rows: Relation, from: number, to: number): Relation {
  return takeRows(
    rows,
    Int32Array.from({ length: to - from }, (_, index) => from + index),
  );
}
