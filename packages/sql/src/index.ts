export type { BatchFunction, MapOptions } from './run/map-rows.js';
export type { SqlSource } from './source.js';
export { toSql } from './to-sql.js';
export type { SqlOptions } from './to-sql.js';
