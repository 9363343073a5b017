export { DuckDbEngine } from './duckdb-engine.js';
export type { DuckDbDestination, DuckDbOptions, DuckDbTable } from './options.js';
