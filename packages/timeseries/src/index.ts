export type {
  AutocorrelationOptions,
  DecomposeOptions,
  SeriesOptions,
} from '@featureloom/core/internal';
export { autocorrelation } from './autocorrelation.js';
export { decompose } from './decompose.js';
