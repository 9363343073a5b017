import {
  call,
  cast,
  column,
  floatLiteral,
  isComparable,
  isNumeric,
  variesBetween,
  type AggregateName,
  type ColumnType,
  type ExpressionNode,
  type Field,
  type Lowering,
  type PlanNode,
  type Value,
} from '@featureloom/core/internal';
import { toNumber } from '../learning/statistics.js';
import { summarizeInParts } from './summarize-in-parts.js';

/** What is known of one column. */
export interface Profile extends Field {
  readonly count: number;
  readonly min: Value;
  readonly max: Value;
  readonly mean: number;
  /** The root of the summed squared deviations. NaN unless the values are finite numbers that vary. */
  readonly spread: number;
}

/** Booleans count as 0 and 1. */
export function isQuantity(type: ColumnType): boolean {
  return isNumeric(type) || type === 'boolean';
}

/** Whether the values that are present are all the same, or differ only by rounding. */
export function isOneValue({ type, min, max }: Pick<Profile, 'type' | 'min' | 'max'>): boolean {
  return min === max || (type === 'float' && !variesBetween(toNumber(min), toNumber(max)));
}

export function varies(profile: Profile): boolean {
  return !Number.isNaN(profile.spread);
}

export function* profileColumns(
  input: PlanNode,
  fields: readonly Field[],
): Lowering<{ rowCount: number; profiles: Profile[] }> {
  const aggregations = fields.flatMap(({ name, type }) =>
    statisticsOf(type).map((agg) => ({ agg, of: column(name) })),
  );
  const values = yield* summarizeInParts(input, [{ agg: 'count' }, ...aggregations]);
  let next = 1;
  const profiles = fields.map(({ name, type }) => {
    const own = values.slice(next, (next += statisticsOf(type).length));
    const [count, min = null, max = null, mean = null, stddev = null] = own;
    const spread = toNumber(stddev) * Math.sqrt(toNumber(count) - 1);
    const usable = !isOneValue({ type, min, max }) && spread > 0 && spread < Infinity;
    const moments = { mean: toNumber(mean), spread: usable ? spread : NaN };
    return { name, type, count: toNumber(count), min, max, ...moments };
  });
  return { rowCount: toNumber(values[0]), profiles };
}

function statisticsOf(type: ColumnType): AggregateName[] {
  if (isQuantity(type)) return ['count', 'min', 'max', 'mean', 'stddev'];
  return isComparable(type) ? ['count', 'min', 'max'] : ['count'];
}

/**
 * A varying column with mean 0 and squares that sum to 1. The summed products of two are their
 * correlation, in which a null counts as the mean.
 */
export function standardized({ name, mean, spread }: Profile): ExpressionNode {
  const deviation = call('subtract', cast(column(name), 'float'), floatLiteral(mean));
  return call('divide', deviation, floatLiteral(spread));
}

/** The exact correlation of each pair of varying columns. */
export function* correlate(
  input: PlanNode,
  pairs: readonly (readonly [Profile, Profile])[],
): Lowering<number[]> {
  const products = pairs.map((pair) => call('multiply', ...pair.map(standardized)));
  const sums = yield* summarizeInParts(
    input,
    products.map((of) => ({ agg: 'sum', of })),
  );
  return sums.map(toNumber);
}
