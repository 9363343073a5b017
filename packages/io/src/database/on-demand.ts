// Loading DuckDB takes longer than a small run, which for plain files never needs it.
import type * as database from './database.js';
import type * as fetching from './fetch-relation.js';

export const openDatabase: typeof database.openDatabase = async (options) =>
  (await import('./database.js')).openDatabase(options);

export const fetchRelation: typeof fetching.fetchRelation = async (...given) =>
  (await import('./fetch-relation.js')).fetchRelation(...given);
