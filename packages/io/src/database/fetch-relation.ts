import duckdb from '@duckdb/node-bindings';
import { FARTHEST_INSTANT, namesOf } from '@featureloom/core/internal';
import type { ColumnType } from '@featureloom/core/internal';
import { relationOf, type Relation } from '@featureloom/engine/internal';
import { checkFitsInMemory, mostRowsOf } from '../formats/memory-limit.js';
import { columnBuilder } from './column-builders.js';
import type { Database, QueryWatch } from './database.js';
import { SQL_TYPES, sqlFrom, sqlSelectList, type SqlRelation } from './sql-text.js';

export interface FetchOptions extends QueryWatch {
  /** Spares the copying of columns as they grow. Room that stays empty takes no memory. */
  readonly expectedRows?: number;
}

/** Runs a query into our columns, a vector of 2,048 values at a time. */
export async function fetchRelation(
  database: Database,
  relation: SqlRelation,
  options: FetchOptions = {},
): Promise<Relation> {
  const { schema } = relation;
  const hasNested = schema.some(({ type }) => type === 'other');
  const described = hasNested
    ? ((await database.rows(`DESCRIBE FROM ${sqlFrom(relation)}`)) as string[][])
    : [];
  const builders = schema.map(({ type }, index) => columnBuilder(type, described[index]?.[1]));
  const mostRows = mostRowsOf(schema);
  let capacity = 0;
  let rowCount = 0;
  const take = (chunk: duckdb.DataChunk): void => {
    const count = duckdb.data_chunk_get_size(chunk);
    if (rowCount + count > capacity) {
      checkFitsInMemory(schema, rowCount + count);
      const wanted = Math.max(options.expectedRows ?? 0, capacity * 4, rowCount + count);
      capacity = Math.min(wanted, mostRows);
      for (const builder of builders) builder.grow(capacity, rowCount);
    }
    builders.forEach((builder, index) => {
      builder.append(duckdb.data_chunk_get_vector(chunk, index), rowCount, count);
    });
    rowCount += count;
  };
  const cells = schema.map(({ type }, index) => asTransferred(`c${index}`, type));
  await database.stream(`SELECT ${sqlSelectList(cells)} FROM ${sqlFrom(relation)}`, take, options);
  const columns = builders.map((builder) => builder.finish(rowCount));
  return relationOf(namesOf(schema), columns, rowCount);
}

/** The value in the form that its builder takes: DOUBLE, BIGINT or VARCHAR. */
function asTransferred(cell: string, type: ColumnType): string {
  switch (type) {
    case 'unknown':
      // Not a plain NULL: the cell may fail the query, where a column only starts empty.
      return `${cell}::DOUBLE`;
    case 'boolean':
      return `${cell}::BOOLEAN::DOUBLE`;
    case 'date':
      return `CASE WHEN isinf(${cell}::DATE) THEN ${cell}::VARCHAR::DOUBLE ELSE ${cell}::DATE - DATE '1970-01-01' END`;
    case 'timestamp':
      return `CASE WHEN isinf(${cell}) THEN if(${cell} > 'epoch', 1, -1) * ${FARTHEST_INSTANT} ELSE epoch_us(${cell}) END`;
    case 'list':
    case 'vector':
      return `to_json(${cell}::${SQL_TYPES[type]})::VARCHAR`;
    case 'other':
      return `to_json(${cell})::VARCHAR`;
    default:
      return `${cell}::${SQL_TYPES[type]}`;
  }
}
