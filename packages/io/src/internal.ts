// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export * from './database/database.js';
export { fetchRelation } from './database/fetch-relation.js';
export * from './database/load-relation.js';
export { SQL_TYPES, sqlName, sqlText } from './database/sql-text.js';
export type { SqlRelation } from './database/sql-text.js';
export * from './internal-files.js';
export * from './output/write-query.js';
export * from './source.js';
