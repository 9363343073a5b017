import { FeatureloomError, quote } from '../errors.js';
import type { ExpressionInput } from '../expression/builder.js';
import { averageSeconds, parseDuration } from '../time/duration.js';

/** The options that only some aggregates take. */
export interface AggregateParameters {
  /** For `percentile`: a fraction from 0 to 1. */
  readonly p?: number;
  /** For `ewma` and `decayedSum`: a duration such as `30d`, or a number of days. */
  readonly halfLife?: string | number;
  /** For `nthLast`, `lastValues` and `topValues`. */
  readonly n?: number;
  /** For `argMax` and `argMin`: what the rows are compared by. */
  readonly rankBy?: ExpressionInput;
  /** For `weightedMean`. */
  readonly weight?: ExpressionInput | number;
  /** For `covariance` and `correlation`: the other number. */
  readonly with?: ExpressionInput;
}

export type ParameterName = keyof AggregateParameters;

interface Parameter {
  /** The last two are expressions over the rows. An aggregate has one of those at most. */
  readonly kind: 'fraction' | 'duration' | 'count' | 'comparable' | 'number';
  /** What to give, for messages and the schema. */
  readonly wanted: string;
  /** For `explain`, where the value follows. */
  readonly words: string;
}

const MOST_LISTED = 10_000;

export const PARAMETERS: Readonly<Record<ParameterName, Parameter>> = {
  p: { kind: 'fraction', wanted: 'a fraction from 0 to 1, such as 0.9', words: 'at' },
  halfLife: {
    kind: 'duration',
    wanted: 'a duration of fixed length, such as "12h", "30d" or "2w"',
    words: 'with a half-life of',
  },
  n: { kind: 'count', wanted: `a whole number from 1 to ${MOST_LISTED}`, words: 'with n =' },
  rankBy: {
    kind: 'comparable',
    wanted: 'the column or expression to compare rows by',
    words: 'ranked by',
  },
  weight: { kind: 'number', wanted: 'a column or an expression of weights', words: 'weighted by' },
  with: { kind: 'number', wanted: 'the other column or expression', words: 'with' },
};

export const PARAMETER_NAMES = Object.keys(PARAMETERS) as ParameterName[];

export function isExpressionParameter(parameter: ParameterName): boolean {
  return ['comparable', 'number'].includes(PARAMETERS[parameter].kind);
}

/** A constant option as a number. A duration is in days. */
export function readConstant(parameter: ParameterName, value: unknown, user: string): number {
  const { kind } = PARAMETERS[parameter];
  const number = kind === 'duration' && typeof value === 'string' ? daysOf(value) : value;
  if (typeof number !== 'number') throw parameterFault(parameter, value, user);
  if (kind === 'fraction' && number >= 0 && number <= 1) return number;
  if (kind === 'duration' && number > 0 && number < Infinity) return number;
  if (kind === 'count' && Number.isInteger(number) && number >= 1 && number <= MOST_LISTED) {
    return number;
  }
  throw parameterFault(parameter, value, user);
}

export function parameterFault(parameter: ParameterName, value: unknown, user: string): Error {
  const given = value === undefined ? `no "${parameter}"` : `"${parameter}" ${quote(value)}`;
  return new FeatureloomError('INVALID_OPTION', `${user} has ${given}`, {
    fix: `Give ${PARAMETERS[parameter].wanted}.`,
  });
}

function daysOf(text: string): number {
  const duration = parseDuration(text);
  return duration.unit === 'month' ? NaN : averageSeconds(duration) / 86_400;
}
