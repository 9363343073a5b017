export type { BatchFunction, MapOptions } from './run/map-rows.js';
/** @internal It takes a plan, which only Featureloom's own packages can make. */
export { toSql } from './to-sql.js';
