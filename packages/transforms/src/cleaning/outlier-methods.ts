import { checkChoice, optionFault, variesBetween, within } from '@featureloom/core/internal';
import type { AggregationOptions } from '@featureloom/core/internal';
import { refuseOptions, type Names } from '../options.js';

export interface OutlierOptions {
  /** Each group gets its own bounds. A group that was not fitted gets the whole table's. */
  readonly by?: Names;
  /** Defaults to all numeric columns but the keys. */
  readonly columns?: Names;
  /** Defaults to `iqr`. */
  readonly method?: 'iqr' | 'zScore' | 'percentile';
  /** Defaults to `drop`. YAML reads a bare `null` as the value, so that is taken too. */
  readonly action?: 'drop' | 'clip' | 'null' | null;
  /** Interquartile ranges beyond the quartiles (1.5), or deviations from the mean (3). */
  readonly threshold?: number;
  /** For `percentile`: the fractions at the bounds. They default to 0.01 and 0.99. */
  readonly lower?: number;
  readonly upper?: number;
}

export const OUTLIER_METHODS = ['iqr', 'zScore', 'percentile'] as const;

export interface OutlierMethod {
  /** Its name and numbers, by which a state shows that it was fitted otherwise. */
  readonly settings: readonly (string | number)[];
  readonly statistics: readonly Pick<AggregationOptions, 'agg' | 'p'>[];
  /** The lowest and highest ordinary value. NaN where there was nothing to learn from. */
  readonly bounds: (statistics: readonly number[]) => readonly [number, number];
}

export function outlierMethod(options: OutlierOptions): OutlierMethod {
  const method = within({ path: ['method'] }, () =>
    checkChoice('method', options.method ?? 'iqr', OUTLIER_METHODS),
  );
  refuseOptions(options, method === 'percentile' ? ['threshold'] : ['lower', 'upper'], method);
  if (method === 'percentile') return percentileMethod(options);
  const { threshold = method === 'iqr' ? 1.5 : 3 } = options;
  if (!(Number.isFinite(threshold) && threshold >= 0)) {
    throw optionFault('threshold', threshold, 'Give a number of 0 or more.');
  }
  return method === 'iqr' ? quartileMethod(threshold) : deviationMethod(threshold);
}

function percentileMethod({ lower = 0.01, upper = 0.99 }: OutlierOptions): OutlierMethod {
  const fix = 'Give fractions from 0 to 1, with "lower" below "upper".';
  if (!(lower >= 0 && lower < 1)) throw optionFault('lower', lower, fix);
  if (!(upper > lower && upper <= 1)) throw optionFault('upper', upper, fix);
  return {
    settings: ['percentile', lower, upper],
    statistics: [lower, upper].map((p) => ({ agg: 'percentile', p })),
    bounds: ([low, high]) => [low, high],
  };
}

function quartileMethod(threshold: number): OutlierMethod {
  return {
    settings: ['iqr', threshold],
    statistics: [0.25, 0.75].map((p) => ({ agg: 'percentile', p })),
    bounds([first, third]) {
      const margin = threshold * (third - first);
      return [first - margin, third + margin];
    },
  };
}

function deviationMethod(threshold: number): OutlierMethod {
  return {
    settings: ['zScore', threshold],
    statistics: [{ agg: 'mean' }, { agg: 'stddev' }, { agg: 'min' }, { agg: 'max' }],
    bounds([mean, deviation, least, most]) {
      // Equal values all score 0. Their computed mean may still differ from them by rounding.
      if (!Number.isNaN(least) && !variesBetween(least, most)) return [-Infinity, Infinity];
      return [mean - threshold * deviation, mean + threshold * deviation];
    },
  };
}
