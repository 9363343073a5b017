import { checkOptionNames, optionFault } from '@featureloom/core/internal';
import type { PeriodOptions, Step } from '@featureloom/core/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { lowerOn, runNow, toResult } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { FeatureSet, type FeatureInput } from './model/feature-set.js';
import type { GroupBy } from './model/grouper.js';
import { featureStep } from './plan/lower-features.js';

export interface ResampleOptions extends PeriodOptions {
  /** Left out, the table is one key. Null keys are a key. */
  readonly by?: GroupBy;
  /** The events' time. In the result, this column holds each period's start. */
  readonly time: string;
  /** Each sees the events of one period. Ages count from the period's end. */
  readonly features?: FeatureInput;
}

/**
 * Gives one row for each key and period, sorted, with the empty periods included.
 *
 * @example
 * const features = new FeatureSet({ units: { agg: 'sum', of: 'quantity' } });
 * resample(sales, { by: 'store', time: 'sold_at', every: '1d', features });
 */
export function resample(
  table: TableInput,
  step: ResampleOptions,
  options: ComputeOptions = {},
): ColumnTable {
  return runNow(options, lowerOn(table, resampleStep(step)), toResult);
}

export function resampleStep(options: ResampleOptions): Step {
  checkOptionNames(options, ['by', 'time', 'every', 'from', 'to', 'maxRows', 'features']);
  const { by, time, features = [], ...periods } = options;
  if (typeof time !== 'string') throw optionFault('time', time, 'Name the time column.');
  return featureStep({ by, time, periods, features: [...new FeatureSet(features)], labels: [] });
}
