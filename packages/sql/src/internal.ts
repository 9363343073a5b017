// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export type * from './dialect.js';
export type * from './session.js';
export type * from './source.js';
export * from './compile.js';
export * from './dialects/duckdb.js';
export * from './dialects/spark.js';
export { checkResultFits, collect } from './run/batches.js';
export * from './run/map-rows.js';
export { withQuery } from './run/with-query.js';
export type { QueryOptions } from './run/with-query.js';
export { explainFault } from './faults.js';
export { toSql } from './to-sql.js';
