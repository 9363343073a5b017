import { FeatureloomError, quote, type ErrorCode } from '../errors.js';
import { meantName } from '../meant-name.js';
import { AGGREGATES, AGGREGATE_NAMES, type AggregateName } from './catalog.js';
import { checkOwnAggregate, type Aggregate } from './define-aggregate.js';
import type { AggregateDescriptor } from './descriptor.js';
import { describeOwn } from './own-descriptor.js';

/** A built-in aggregate by its name, or a user's own. */
export type AnyAggregate = AggregateName | Aggregate;

/** What SQL, pandas, Polars, Featuretools, getML and Chronon call ours. */
const OTHER_NAMES: Readonly<Partial<Record<AggregateName, string>>> = {
  count: 'size len length',
  sum: 'total',
  mean: 'avg average',
  weightedMean: 'weighted_avg wavg',
  share: 'percent_true',
  any: 'bool_or some',
  all: 'bool_and every',
  min: 'minimum',
  max: 'maximum',
  argMin: 'min_by',
  argMax: 'max_by',
  daysSinceMin: 'time_since_last_minimum',
  daysSinceMax: 'time_since_last_maximum',
  variance: 'var var_samp',
  stddev: 'std sd stdev stddev_samp',
  skewness: 'skew',
  kurtosis: 'kurt',
  covariance: 'cov covar covar_samp',
  correlation: 'corr pearson',
  percentile: 'quantile quantile_cont percentile_cont approx_percentile',
  countDistinct: 'nunique num_unique unique_count distinct_count n_distinct',
  approxCountDistinct: 'approx_unique_count approx_n_unique approx_distinct',
  topValues: 'n_most_common',
  first: 'first_value',
  last: 'last_value',
  lastValues: 'last_k last_n',
  peaks: 'num_peaks',
  longestStreak: 'max_consecutive_true',
  daysSinceFirst: 'time_since_first',
  daysSinceLast: 'time_since_last recency',
  meanDaysBetween: 'avg_time_between',
  ewma: 'ema',
};

export function descriptorOf(agg: AnyAggregate): AggregateDescriptor {
  return typeof agg === 'string' ? AGGREGATES[agg] : describeOwn(agg);
}

/** Whether it needs the events' time, or a window's order, and so skips events without one. */
export function isTimed(agg: AnyAggregate): boolean {
  const { needs } = descriptorOf(agg);
  return needs !== undefined && needs !== 'anyOrder';
}

export function nameOfAggregate(agg: AnyAggregate): string {
  return typeof agg === 'string' ? agg : agg.name;
}

export interface AggregateChoices {
  /** Users' own aggregates that may be given by name. */
  readonly own?: readonly Aggregate[];
  /** Other operations that could stand in the same place, for the message. */
  readonly besides?: readonly string[];
  readonly code?: ErrorCode;
}

export function checkAggregate(
  agg: unknown,
  { own = [], besides = [], code = 'INVALID_OPTION' }: AggregateChoices = {},
): AnyAggregate {
  if (typeof agg === 'object' && agg !== null) return checkOwnAggregate(agg);
  const name = String(agg);
  if (Object.hasOwn(AGGREGATES, name)) return name as AggregateName;
  const found = own.find((aggregate) => aggregate.name === name);
  if (found) return found;
  const known = [...AGGREGATE_NAMES, ...own.map(nameOfAggregate), ...besides];
  const meant = meantName(name, known, { otherNames: OTHER_NAMES });
  const what = besides.length > 0 ? 'operation' : 'aggregate';
  throw new FeatureloomError(code, `Unknown ${what} ${quote(agg)}`, {
    fix:
      meant === undefined
        ? `Choose from ${known.join(', ')}. A spec gets an aggregate of your own from --import or the option "aggregates", and an artifact only from its classes.`
        : `Did you mean ${quote(meant)}?${meaningOf(meant)}`,
  });
}

/** Tools differ on units, ties and samples, so a suggestion says what ours is. */
function meaningOf(name: string): string {
  return Object.hasOwn(AGGREGATES, name) ? ` (${AGGREGATES[name as AggregateName].meaning}.)` : '';
}
