export { Data } from './data.js';
export type { DataOptions } from './data.js';
export { Dataset, Joiner } from './dataset.js';
export type { DatasetOptions, LoadOptions } from './dataset.js';

export type { EngineOpener } from '@featureloom/engine/internal';

export type { JoinerOptions } from '@featureloom/core/internal';
export { catalogTable } from './table-reader.js';
export type { DatasetInput, TableReader } from './table-reader.js';
