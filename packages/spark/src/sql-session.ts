import type { RunOptions, Schema } from '@featureloom/core/internal';
import {
  buildColumn,
  listColumn,
  relationOf,
  toRelation,
  toTable,
} from '@featureloom/engine/internal';
import type { Column, Relation } from '@featureloom/engine/internal';
import { sparkDialect, wholeGroups } from '@featureloom/sql/internal';
import type { SqlQuery, SqlSession, StagedTable } from '@featureloom/sql/internal';
import { DataType, Table, type Vector } from 'apache-arrow';
import type { ColumnTable } from 'arquero';
import type { ConnectSession } from './connect/session.js';
import { fetchResult } from './fetch-result.js';
import type { ClusterScratch } from './tables/scratch.js';
import { upload } from './tables/upload.js';

/** A Spark session as the shared SQL runner needs it. */
export function sqlSession(
  session: ConnectSession,
  scratch: ClusterScratch,
  source: SqlSession['source'],
): SqlSession {
  return {
    dialect: sparkDialect,
    source,
    async *batches(query: SqlQuery, options: RunOptions): AsyncGenerator<ColumnTable> {
      for await (const batch of fetchResult(session, query, options)) {
        yield tableOf(batch, query.schema);
      }
    },
    stage(schema, batches, options): Promise<StagedTable> {
      // Each upload costs a job, so small batches go together.
      const parts = relationsOf(wholeGroups(batches, schema, undefined));
      return upload(scratch, schema, parts, { signal: options.signal });
    },
  };
}

async function* relationsOf(batches: AsyncIterable<ColumnTable>): AsyncGenerator<Relation> {
  for await (const batch of batches) yield toRelation(batch);
}

/** Lists of numbers and booleans become what the other engines give. */
function columnOf(cells: Vector<DataType>): Column {
  const item = DataType.isList(cells.type) ? (cells.type.valueType as DataType) : undefined;
  const isLong = DataType.isInt(item) && item.bitWidth === 64;
  const itemType = DataType.isFloat(item)
    ? 'float'
    : isLong
      ? 'integer'
      : DataType.isBool(item) && 'boolean';
  if (!itemType) return toRelation(new Table({ cells })).column('cells');
  const lists = Array.from(
    cells as Iterable<Iterable<unknown> | null>,
    (list) => list && [...list],
  );
  return listColumn(itemType, lists);
}

/** Reads an Arrow batch by position, as its names may repeat or differ from ours. */
function tableOf(batch: Table, schema: Schema): ColumnTable {
  const columns = schema.map(({ type }, position): Column => {
    if (type === 'unknown' || (batch.numRows === 0 && type !== 'other')) {
      return buildColumn(type, batch.numRows, () => null);
    }
    return columnOf(batch.getChildAt(position) as Vector<DataType>);
  });
  return toTable(
    relationOf(
      schema.map(({ name }) => name),
      columns,
      batch.numRows,
    ),
  );
}
