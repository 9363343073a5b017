export type { SeriesOptions } from '@featureloom/core/internal';
export type { AutocorrelationOptions, DecomposeOptions } from './series-node.js';
export { autocorrelation } from './autocorrelation.js';
export { decompose } from './decompose.js';
