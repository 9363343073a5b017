// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export { Database, openDatabase } from './database/database.js';
export { fetchRelation } from './database/fetch-relation.js';
export { exposeRelation } from './database/load-relation.js';
export { sqlText, type SqlRelation } from './database/sql-text.js';
export { ScratchFolder } from './files/scratch.js';
export { writeSlices } from './write-slices.js';
export { checkOutput } from './output/check-output.js';
export { writeQuery } from './output/write-query.js';
export { readAsFitted } from './read-table.js';
