// What the aggregate workloads compute, in the words of each tool.
import type { Expr } from 'nodejs-polars';
import type { Polars } from './workload.js';

export interface Measure {
  readonly name: string;
  readonly agg: 'sum' | 'count' | 'max' | 'mean' | 'countDistinct' | 'median';
  readonly of: string;
  /** Keeps only greater values. */
  readonly above?: number;
}

export const WINDOW_DAYS = [30, 90, 180, 270, 365];

/** A filtered sum, a sum, a count of rows, a maximum and a mean. */
export function usualMeasures(amount = 'amount', quantity = 'quantity'): Measure[] {
  return [
    { name: 'large', agg: 'sum', of: amount, above: 50 },
    { name: 'units', agg: 'sum', of: quantity },
    { name: 'events', agg: 'count', of: 'time' },
    { name: 'most', agg: 'max', of: amount },
    { name: 'average', agg: 'mean', of: amount },
  ];
}

export function isZeroOverNothing({ agg }: Measure): boolean {
  return agg === 'sum' || agg === 'count' || agg === 'countDistinct';
}

/** The `features` and `windows` of a spec's aggregate step. */
export function specFeatures(measures: readonly Measure[], windowDays: readonly number[]): object {
  const features = measures.map(({ name, agg, of, above }) => [
    name,
    {
      agg,
      ...(agg === 'count' ? {} : { of }),
      ...(above === undefined ? {} : { where: `${of} > ${above}` }),
    },
  ]);
  return {
    features: Object.fromEntries(features) as object,
    windows: windowDays.map((days) => `${days}d`),
  };
}

/** On these workloads, DuckDB runs CASE several times faster than FILTER. */
export function sqlAggregate({ agg, of, above }: Measure, conditions: readonly string[]): string {
  const all = above === undefined ? conditions : [...conditions, `${of} > ${above}`];
  const value = all.length > 0 ? `CASE WHEN ${all.join(' AND ')} THEN ${of} END` : of;
  if (agg === 'countDistinct') return `count(DISTINCT ${value})`;
  return `${agg === 'mean' ? 'avg' : agg}(${value})`;
}

export function sqlColumn(measure: Measure, value: string, name: string): string {
  return `${isZeroOverNothing(measure) ? `coalesce(${value}, 0)` : value} AS ${name}`;
}

/** A column that holds a filtered measure's values, so that Polars groups with its quick kernels. */
export function polarsValues(polars: Polars, { name, of, above }: Measure): Expr {
  const column = polars.col(of);
  if (above === undefined) return column.alias(name);
  return polars.when(column.gt(above)).then(column).otherwise(polars.lit(0)).alias(name);
}

export function polarsAggregate(polars: Polars, { name, agg }: Measure): Expr {
  return polars.col(name)[agg === 'countDistinct' ? 'nUnique' : agg]();
}
