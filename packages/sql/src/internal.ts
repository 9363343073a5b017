// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export type { Dialect } from './dialect.js';
export { duckdbDialect } from './dialects/duckdb.js';
export { sparkDialect } from './dialects/spark.js';
export { explainFault, raise } from './faults.js';
export { collect, wholeGroups } from './run/batches.js';
export { mapRows, type BatchFunction, type MapOptions, type MappedTable } from './run/map-rows.js';
export { checkResultFits, withQuery, type QueryOptions } from './run/with-query.js';
export type { RowStore, SqlQuery, SqlSession, StagedTable, Workspace } from './session.js';
export type { SqlSource } from './source.js';
export { toSql } from './to-sql.js';
