import { namesOf, type RunOptions, type Schema, type Value } from '@featureloom/core/internal';
import {
  buildColumn,
  checkMemory,
  concatenateColumns,
  encodeKeys,
  relationOf,
  risingIntegers,
  takeRows,
  toRelation,
  toTable,
  valueOfCell,
} from '@featureloom/engine/internal';
import type { Column, Relation } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { SqlQuery, SqlSession } from '../session.js';
import { BATCH_CELLS } from '../stream/sizes.js';

/** A query's whole result, which is refused as soon as it outgrows memory. */
export async function collect(
  session: SqlSession,
  query: SqlQuery,
  options: RunOptions,
): Promise<ColumnTable> {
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

/** A batch ends with the group that takes it past `cells`, counting so many for each row and group. */
export interface BatchSize {
  readonly cells: number;
  readonly perRow: number;
  readonly perGroup: number;
}

/**
 * Cuts rows that are sorted by some columns so that no group is divided; with `by` undefined, rows
 * stand alone. There is always a batch, even if it is empty.
 */
export async function* wholeGroups(
  batches: AsyncIterable<ColumnTable>,
  schema: Schema,
  by: readonly string[] | undefined,
  { cells, perRow, perGroup }: BatchSize = {
    cells: BATCH_CELLS,
    perRow: schema.length,
    perGroup: 0,
  },
): AsyncGenerator<ColumnTable> {
  const held: Relation[] = [];
  let weight = 0;
  for await (const batch of batches) {
    const rows = toRelation(batch);
    if (rows.rowCount === 0) continue;
    const startsGroup = groupStarts(held.at(-1), rows, by);
    let from = 0;
    for (let row = 0; row < rows.rowCount; row++, weight += perRow) {
      if (!startsGroup(row)) continue;
      if (weight >= cells) {
        yield toTable(concatenate(schema, [...held.splice(0), slice(rows, from, row)]));
        [from, weight] = [row, 0];
      }
      weight += perGroup;
    }
    held.push(slice(rows, from, rows.rowCount));
  }
  yield toTable(concatenate(schema, held.splice(0)));
}

/** Tells the rows that are in another group than the row before, which may be the last of `before`. */
function groupStarts(
  before: Relation | undefined,
  rows: Relation,
  by: readonly string[] | undefined,
): (row: number) => boolean {
  if (!by) return () => true;
  const { codes } = encodeKeys(
    by.map((name) => rows.column(name)),
    rows.rowCount,
    'any',
  );
  // An integer is a bigint in some batches only.
  const valueAt = (cells: Column, row: number): Value => valueOfCell(cells.cell(row), cells.type);
  const goesOn =
    before &&
    by.every(
      (name) => valueAt(before.column(name), before.rowCount - 1) === valueAt(rows.column(name), 0),
    );
  return (row) => (row > 0 ? codes[row] !== codes[row - 1] : !goesOn);
}

function slice(rows: Relation, from: number, to: number): Relation {
  if (to - from === rows.rowCount) return rows;
  return takeRows(rows, risingIntegers(to - from, from));
}
