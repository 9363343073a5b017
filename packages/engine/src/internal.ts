// For the other Featureloom packages, which pin this one's exact version. Not a public API.
// Nothing here loads apache-arrow, which would slow the command's start.
export * from './columns/allocate.js';
export * from './columns/build.js';
export * from './columns/column.js';
export * from './columns/concatenate.js';
export * from './columns/take.js';
export * from './tables/relation.js';
export * from './tables/rows.js';
export * from './tables/to-relation.js';
export * from './tables/to-table.js';
export * from './tables/utf8-dictionary.js';
export * from './column-types.js';
export * from './computation.js';
export * from './memory-check.js';
export * from './memory-engine.js';
export * from './keys/buckets.js';
export * from './keys/key-codes.js';
export * from './expression/pattern/compile-pattern.js';
export * from './expression/term-hash.js';
