export type { SqlSource } from './source.js';
export { toSql } from './to-sql.js';
export type { SqlOptions } from './to-sql.js';
