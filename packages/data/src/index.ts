export { Data, type DataOptions } from './data.js';
export { Dataset, Joiner, type DatasetOptions, type LoadOptions } from './dataset.js';

export type { EngineOpener } from '@featureloom/engine/internal';

export type { JoinerOptions } from '@featureloom/core/internal';
export { catalogTable, type DatasetInput, type TableReader } from './table-reader.js';
