import type { Taking, Takes } from './descriptor.js';
import { EXTREMES } from './extremes.js';
import { FREQUENCIES } from './frequencies.js';
import { MOMENTS } from './moments.js';
import { QUANTILES } from './quantiles.js';
import { SEQUENCES } from './sequences.js';
import { TIMES } from './times.js';
import { TOTALS } from './totals.js';

export const AGGREGATES = {
  ...TOTALS,
  ...EXTREMES,
  ...MOMENTS,
  ...QUANTILES,
  ...FREQUENCIES,
  ...SEQUENCES,
  ...TIMES,
};

/** The built-in aggregates. */
export type AggregateName = keyof typeof AGGREGATES;

export type AggregatesTaking<Kind extends Takes> = {
  [Name in AggregateName]: (typeof AGGREGATES)[Name] extends Taking<Kind> ? Name : never;
}[AggregateName];

export const AGGREGATE_NAMES = Object.keys(AGGREGATES) as AggregateName[];
