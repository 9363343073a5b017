export { Data } from './data.js';
export type { DataOptions } from './data.js';
export { Dataset } from './dataset.js';
export type { LoadOptions } from './dataset.js';
export type { DatasetOptions, EngineOpener } from './definition.js';
export { Joiner } from './joins/joiner.js';
export type { JoinerOptions } from './joins/joiner.js';
export { catalogTable } from './table-reader.js';
export type { DatasetInput, TableReader } from './table-reader.js';
