export type { AutocorrelationOptions, DecomposeOptions, SeriesOptions } from './series-node.js';
export { autocorrelation } from './autocorrelation.js';
export { decompose } from './decompose.js';
