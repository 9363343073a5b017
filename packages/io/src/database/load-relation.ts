import duckdb from '@duckdb/node-bindings';
import { FARTHEST_INSTANT, type ColumnType } from '@featureloom/core/internal';
import type { Column, Relation, SlicedRows } from '@featureloom/engine/internal';
import type { Database } from './database.js';
import { sqlFromJson } from './nested-json.js';
import { SQL_TYPES, sqlSelectList, type SqlRelation } from './sql-text.js';
import { Staging, vectorFiller, type VectorFiller } from './vector-fillers.js';

/** Copies our columns into a table, which DuckDB can then scan on all of its threads. */
export async function loadRelation(database: Database, relation: Relation): Promise<SqlRelation> {
  const table = database.newName('table');
  await database.run(`CREATE TABLE ${table} AS ${exposeRelation(database, relation).sql}`);
  return { sql: `SELECT * FROM ${table}`, schema: relation.schema };
}

/** Lets DuckDB pull our columns as it needs them, with no copy of the whole. */
export function exposeRelation(database: Database, relation: Relation): SqlRelation {
  return exposeSlices(database, { ...relation, slice: () => relation }, Infinity);
}

/** DuckDB holds a few vectors of each column, and we hold about so many cells. */
const SLICE_CELLS = 1 << 22;

export function exposeSlices(
  database: Database,
  rows: Omit<SlicedRows, 'longestText'>,
  sliceCells = SLICE_CELLS,
): SqlRelation {
  const { schema, rowCount } = rows;
  const staging = new Staging();
  const step = duckdb.vector_size() * Math.ceil(sliceCells / schema.length / duckdb.vector_size());
  const load = (from: number): { from: number; columns: Column[]; fillers: VectorFiller[] } => {
    const slice = rows.slice(from, Math.min(rowCount, from + step));
    const columns = schema.map(({ name }) => slice.column(name));
    return { from, columns, fillers: columns.map((column) => vectorFiller(column, staging)) };
  };
  let held = load(0);
  const name = database.newName('rows');
  const source = duckdb.create_table_function();
  duckdb.table_function_set_name(source, name);
  duckdb.table_function_set_bind(source, (info) => {
    held.fillers.forEach(({ type }, index) => {
      duckdb.bind_add_result_column(info, `c${index}`, duckdb.create_logical_type(type));
    });
    duckdb.bind_set_cardinality(info, rowCount, true);
  });
  duckdb.table_function_set_init(source, (info) => duckdb.init_set_init_data(info, { start: 0 }));
  duckdb.table_function_set_function(source, (info, chunk) => {
    const state = duckdb.function_get_init_data(info) as { start: number };
    const count = Math.min(duckdb.vector_size(), rowCount - state.start);
    duckdb.data_chunk_set_size(chunk, count);
    if (count > 0 && (state.start < held.from || state.start >= held.from + step))
      held = load(state.start);
    held.fillers.forEach(({ fill }, index) => {
      fill(duckdb.data_chunk_get_vector(chunk, index), state.start - held.from, count);
    });
    state.start += count;
  });
  if (schema.length > 0) duckdb.register_table_function(database.connection, source);
  duckdb.destroy_table_function_sync(source);
  const cells = schema.map(
    (field, index) => `${asTyped(`c${index}`, held.columns[index], field.type)} AS c${index}`,
  );
  const from = schema.length > 0 ? `${name}()` : `range(${rowCount})`;
  return { sql: `SELECT ${sqlSelectList(cells)} FROM ${from}`, schema };
}

/** Fillers give DOUBLE, BIGINT or VARCHAR. */
function asTyped(cell: string, column: Column, type: ColumnType): string {
  if (column.kind === 'object' && column.storage) return sqlFromJson(cell, column.storage);
  switch (type) {
    case 'date':
      return orInfinity(cell, `DATE '1970-01-01' + ${cell}::INTEGER`);
    case 'timestamp':
      return orInfinity(cell, `make_timestamp(${cell})`);
    case 'list':
    case 'vector':
      return `${cell}::JSON::${SQL_TYPES[type]}`;
    default:
      return `${cell}::${SQL_TYPES[type]}`;
  }
}

/** Fillers give an infinite time as the largest BIGINT. */
function orInfinity(cell: string, finite: string): string {
  return `CASE WHEN ${cell} >= ${FARTHEST_INSTANT} THEN 'infinity' WHEN ${cell} <= -${FARTHEST_INSTANT} THEN '-infinity' ELSE ${finite} END`;
}
