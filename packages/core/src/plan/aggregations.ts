import { FeatureloomError, checkChoice, quote, within } from '../errors.js';
import { castTo, convert } from '../expression/convert.js';
import { NULL, literal, type ExpressionNode, type TypedExpression } from '../expression/nodes.js';
import { resolveExpression, typedCall } from '../expression/resolve.js';
import type { ColumnType, Schema } from '../schema.js';
import { averageSeconds, parseDuration } from '../time/duration.js';

interface AggregateSignature {
  /** `rows` works without `of`; `comparable` takes any scalar. */
  readonly takes: 'rows' | 'comparable' | 'number' | 'boolean';
  readonly result: 'integer' | 'float' | 'same';
  /** Timed aggregates skip events without a time. An `age` also needs a cutoff to count from. */
  readonly needs?: 'time' | 'age';
}

const statistic: AggregateSignature = { takes: 'number', result: 'float' };
const pick: AggregateSignature = { takes: 'comparable', result: 'same' };

export const AGGREGATES = {
  count: { takes: 'rows', result: 'integer' },
  countDistinct: { takes: 'comparable', result: 'integer' },
  approxCountDistinct: { takes: 'comparable', result: 'integer' },
  sum: { takes: 'number', result: 'same' },
  mean: statistic,
  min: pick,
  max: pick,
  variance: statistic,
  stddev: statistic,
  skewness: statistic,
  kurtosis: statistic,
  median: statistic,
  percentile: statistic,
  mode: pick,
  entropy: { takes: 'comparable', result: 'float' },
  first: { ...pick, needs: 'time' },
  last: { ...pick, needs: 'time' },
  share: { takes: 'boolean', result: 'float' },
  daysSinceFirst: { takes: 'rows', result: 'float', needs: 'age' },
  daysSinceLast: { takes: 'rows', result: 'float', needs: 'age' },
  meanDaysBetween: { takes: 'rows', result: 'float', needs: 'time' },
  slope: { ...statistic, needs: 'time' },
  ewma: { ...statistic, needs: 'time' },
} as const satisfies Record<string, AggregateSignature>;

export type AggregateName = keyof typeof AGGREGATES;

export const AGGREGATE_NAMES = Object.keys(AGGREGATES) as AggregateName[];

/** An aggregate of the non-null values of `of`. A feature's `where` and `otherwise` are inside `of`. */
export interface TypedAggregation {
  readonly agg: AggregateName;
  /** An integer or a float for numeric aggregates, and the constant `true` to count rows. */
  readonly of: TypedExpression;
  readonly type: ColumnType;
  readonly p?: number;
  readonly halfLifeDays?: number;
}

export interface AggregationOptions {
  readonly agg: AggregateName;
  readonly of?: ExpressionNode;
  readonly where?: ExpressionNode;
  readonly otherwise?: ExpressionNode;
  readonly p?: number;
  /** A duration of fixed length, or a number of days. */
  readonly halfLife?: string | number;
}

export function aggregateNeeds(agg: AggregateName): AggregateSignature['needs'] {
  const signature: AggregateSignature = AGGREGATES[agg];
  return signature.needs;
}

export function resolveAggregation(options: AggregationOptions, schema: Schema): TypedAggregation {
  const agg = within({ path: ['agg'] }, () =>
    checkChoice('aggregate', options.agg, AGGREGATE_NAMES),
  );
  const of = applyFilter(
    within({ path: ['of'] }, () => resolveValue(options, schema)),
    options,
    schema,
  );
  const { result } = AGGREGATES[agg];
  return { agg, of, type: result === 'same' ? of.type : result, ...resolveParameters(options) };
}

function resolveValue({ agg, of }: AggregationOptions, schema: Schema): TypedExpression {
  const { takes } = AGGREGATES[agg];
  if (!of) {
    if (takes === 'rows') return literal(true);
    throw new FeatureloomError('INVALID_OPTION', `${agg} has nothing to aggregate`, {
      fix: 'Name a column or an expression with "of".',
    });
  }
  const value = resolveExpression(of, schema);
  if (takes === 'rows') return value;
  if (takes === 'number' && value.type === 'boolean') return castTo(value, 'integer');
  return convert(value, takes === 'comparable' ? 'same' : takes, agg);
}

function applyFilter(
  value: TypedExpression,
  options: AggregationOptions,
  schema: Schema,
): TypedExpression {
  const { where, otherwise } = options;
  const filtered = within({ path: ['where'] }, () => {
    if (!where) return value;
    const condition = convert(resolveExpression(where, schema), 'boolean', '"where"');
    return typedCall('case', [condition, value, NULL]);
  });
  return within({ path: ['otherwise'] }, () => {
    const fallback = resolveExpression(otherwise ?? NULL, schema);
    if (fallback.kind === 'literal' && fallback.value === null) return filtered;
    // Where only presence counts, any fallback makes every row present.
    const countsRows = AGGREGATES[options.agg].takes === 'rows' && fallback.kind === 'literal';
    if (countsRows) return literal(true);
    const isFlagAsNumber = (flag: TypedExpression, other: TypedExpression): boolean =>
      flag.type === 'boolean' && (other.type === 'integer' || other.type === 'float');
    if (isFlagAsNumber(fallback, filtered)) {
      return typedCall('coalesce', [filtered, castTo(fallback, 'integer')]);
    }
    const isZeroOrOne = fallback.kind === 'literal' && [0, 1].includes(fallback.value as number);
    const matching = isFlagAsNumber(filtered, fallback) && isZeroOrOne;
    return typedCall('coalesce', [filtered, matching ? castTo(fallback, 'boolean') : fallback]);
  });
}

function resolveParameters(
  options: AggregationOptions,
): Pick<TypedAggregation, 'p' | 'halfLifeDays'> {
  const { agg, p, halfLife } = options;
  checkOwner('p', p, agg, 'percentile');
  checkOwner('halfLife', halfLife, agg, 'ewma');
  if (agg === 'ewma') {
    return { halfLifeDays: within({ path: ['halfLife'] }, () => halfLifeInDays(halfLife)) };
  }
  if (agg !== 'percentile') return {};
  if (typeof p === 'number' && p >= 0 && p <= 1) return { p };
  throw new FeatureloomError('INVALID_OPTION', `percentile has "p" ${quote(p)}`, {
    path: ['p'],
    fix: 'Give a fraction from 0 to 1, such as 0.9.',
  });
}

function checkOwner(option: string, value: unknown, agg: string, owner: AggregateName): void {
  if (value === undefined || agg === owner) return;
  throw new FeatureloomError('INVALID_OPTION', `"${option}" has no meaning for ${agg}`, {
    path: [option],
    fix: `Remove it, or use ${owner}.`,
  });
}

function halfLifeInDays(halfLife: string | number | undefined): number {
  if (typeof halfLife === 'number' && halfLife > 0 && halfLife < Infinity) return halfLife;
  const duration = typeof halfLife === 'string' ? parseDuration(halfLife) : undefined;
  if (duration && duration.unit !== 'month') return averageSeconds(duration) / 86_400;
  throw new FeatureloomError('INVALID_OPTION', `ewma has "halfLife" ${quote(halfLife)}`, {
    fix: 'Give a duration of fixed length, such as "12h", "30d" or "2w".',
  });
}
