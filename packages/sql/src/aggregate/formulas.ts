// Each aggregate in terms of the database's own. Nothing here knows of windows, groups or frames.
import {
  FARTHEST_INSTANT,
  MICROS_PER_DAY,
  MOST_ROUNDING,
  ROUNDING,
  quote,
} from '@featureloom/core/internal';
import type { AggregateName, TypedAggregation } from '@featureloom/core/internal';
import { isPresent, when } from '../clauses.js';
import type { Dialect, Over, Sql } from '../dialect.js';
import { INFINITY, asFloat, asInteger, floatConstant, withoutNaN } from '../expression/literal.js';
import type { ExpressionScope } from '../expression/scope.js';
import { raise } from '../faults.js';

export interface Operands {
  readonly aggregation: TypedAggregation;
  /** Null for rows that do not count, which for a timed aggregate includes those with no time. */
  readonly value: Sql;
  readonly time: Sql;
}

/** Statistics of a set of rows that follow from those of its parts. */
export type Totals = Record<'count' | 'sum' | 'sumIntegers' | 'min' | 'max', (value: Sql) => Sql>;

/** Access to the rows themselves, for any other statistic. */
export interface RowTotals extends Totals {
  /** Makes a value null outside the set. */
  readonly mask: (value: Sql) => Sql;
  readonly over: Over;
}

type Formula<Kind> = (operands: Operands, totals: Kind, scope: ExpressionScope) => Sql;

const DAY = floatConstant(MICROS_PER_DAY);
/** The square of anything larger may overflow, which DuckDB's variance takes as an error. */
const LARGEST_SQUARABLE = '1e150';

function timeOf({ value, time }: Operands): Sql {
  return when(isPresent(value), time);
}

function daysBetween(start: Sql, end: Sql, dialect: Dialect): Sql {
  const days = `((${end} - ${start}) / ${DAY})`;
  if (!dialect.time.hasInfinity) return days;
  const isEndless = `${start} < ${end} AND (${start} <= -${FARTHEST_INSTANT} OR ${end} >= ${FARTHEST_INSTANT})`;
  return when(isEndless, INFINITY, days);
}

function floatOf({ aggregation, value }: Operands): Sql {
  return aggregation.of.type === 'float' ? value : asFloat(value);
}

const mean: Formula<Totals> = (operands, { sum, count }) =>
  `(${sum(floatOf(operands))} / nullif(${count(operands.value)}, 0))`;

function byTime(pick: 'min' | 'max'): Formula<Totals> {
  return ({ value, time }, totals, { dialect }) =>
    `${totals[pick](when(isPresent(value), dialect.struct({ moment: time, item: value })))}.item`;
}

export const MERGEABLE = {
  count: ({ value }, { count }) => count(value),
  sum: ({ aggregation, value }, { sum, sumIntegers }) =>
    aggregation.type === 'integer' ? sumIntegers(value) : sum(value),
  mean,
  share: mean,
  min: ({ value }, { min }) => min(value),
  max: ({ value }, { max }) => max(value),
  first: byTime('min'),
  last: byTime('max'),
  // These two give a time, which `complete` turns into an age.
  daysSinceFirst: (operands, { min }) => min(timeOf(operands)),
  daysSinceLast: (operands, { max }) => max(timeOf(operands)),
  meanDaysBetween: (operands, { min, max, count }, { dialect }) => {
    const span = daysBetween(min(timeOf(operands)), max(timeOf(operands)), dialect);
    return `(${span} / nullif(${count(operands.value)} - 1, 0))`;
  },
} satisfies Partial<Record<AggregateName, Formula<Totals>>>;

const variance: Formula<RowTotals> = (operands, { count, min, max, mask, over }, { dialect }) => {
  const value = floatOf(operands);
  const isTame = (number: Sql): Sql => `abs(${number}) < ${LARGEST_SQUARABLE}`;
  const spread = dialect.aggregates.variance(mask(when(isTame(value), value)), over);
  const isDefined = `${count(operands.value)} > 1 AND ${isTame(min(value))} AND ${isTame(max(value))}`;
  // Merging equal means can leave a trace of rounding where there must be none.
  return when(isDefined, when(`${min(value)} = ${max(value)}`, '0e0', spread));
};

/** Power sums lose every digit where the mean is far from zero, so this takes two passes. */
function standardMoment(value: Sql, order: number, totals: RowTotals, scope: ExpressionScope): Sql {
  const { list, aggregates } = scope.dialect;
  const values = aggregates.collect(totals.mask(value), totals.over);
  const average = (body: Sql): Sql =>
    `(${list.sum(list.map(values, '_item', body))} / nullif(${totals.count(value)}, 0))`;
  const shifted = `_item - ${totals.min(value)}`;
  const center = scope.name(average(shifted));
  const moment = (power: number): Sql => average(`power(${shifted} - ${center}, ${power})`);
  return `${moment(order)} / nullif(power(${moment(2)}, ${floatConstant(order / 2)}), 0)`;
}

/** Core's `variesBetween`. */
function variesBetween(least: Sql, most: Sql): Sql {
  const rounding = `least(${floatConstant(ROUNDING)} * abs(${most}), ${floatConstant(MOST_ROUNDING)})`;
  return `${most} - ${least} > ${rounding}`;
}

function shape(name: 'skewness' | 'kurtosis'): Formula<RowTotals> {
  return (operands, totals, scope) => {
    const value = floatOf(operands);
    const builtIn = scope.dialect.aggregates[name]?.(totals.mask(value), totals.over);
    const fromList = (): Sql =>
      name === 'skewness'
        ? standardMoment(value, 3, totals, scope)
        : `${standardMoment(value, 4, totals, scope)} - 3`;
    return when(variesBetween(totals.min(value), totals.max(value)), builtIn ?? fromList());
  };
}

const percentile: Formula<RowTotals> = (operands, { mask, over }, { dialect }) =>
  dialect.aggregates.percentile(mask(floatOf(operands)), operands.aggregation.p ?? 0.5, over);

const countDistinct: Formula<RowTotals> = ({ value }, { mask, over }, { dialect }) =>
  dialect.aggregates.countDistinct(mask(value), over);

const slope: Formula<RowTotals> = (operands, { min, max, mask, over }) => {
  const perMicro = over(`regr_slope(${mask(floatOf(operands))}, ${asFloat(operands.time)})`);
  return when(`${min(timeOf(operands))} < ${max(timeOf(operands))}`, `${perMicro} * ${DAY}`);
};

/** Ages count from the latest event, which changes no ratio, and keeps old keys from underflowing. */
const ewma: Formula<RowTotals> = (operands, { max, mask, over }, { dialect }) => {
  const { list, aggregates, struct } = dialect;
  const event = struct({ moment: operands.time, amount: floatOf(operands) });
  const events = aggregates.collect(mask(when(isPresent(operands.value), event)), over);
  const halfLife = floatConstant(operands.aggregation.halfLifeDays! * MICROS_PER_DAY);
  const weight = `power(2e0, (_event.moment - ${max(timeOf(operands))}) / ${halfLife})`;
  const total = (body: Sql): Sql => list.sum(list.map(events, '_event', body));
  return `(${total(`_event.amount * ${weight}`)} / nullif(${total(weight)}, 0))`;
};

export const FROM_ROWS: Record<AggregateName, Formula<RowTotals>> = {
  ...MERGEABLE,
  countDistinct,
  approxCountDistinct: countDistinct,
  variance,
  stddev: (...args) => `sqrt(${variance(...args)})`,
  skewness: shape('skewness'),
  kurtosis: shape('kurtosis'),
  median: percentile,
  percentile,
  mode: ({ value }, { mask, over }, { dialect }) => dialect.aggregates.mode(mask(value), over),
  entropy: ({ value }, { count, mask, over }, { dialect }) =>
    when(`${count(value)} > 0`, dialect.aggregates.entropy(mask(value), over)),
  slope,
  ewma,
};

export function isMergeable(agg: AggregateName): agg is keyof typeof MERGEABLE {
  return agg in MERGEABLE;
}

export interface Outcome {
  /** The column's name, for errors. */
  readonly name: string;
  readonly aggregation: TypedAggregation;
  /** What a formula gave, or null where it met no rows. */
  readonly value: Sql;
  /** The time from which ages count. */
  readonly now: Sql;
}

/** The value of an output column. */
export function complete({ name, aggregation, value, now }: Outcome, dialect: Dialect): Sql {
  const { agg, type } = aggregation;
  if (agg === 'daysSinceFirst' || agg === 'daysSinceLast') return daysBetween(value, now, dialect);
  if (agg === 'sum' && type === 'integer') {
    const problem = `A sum of integers does not fit in 64 bits in feature ${quote(name)}`;
    const fault = raise(dialect, 'INVALID_DATA', [problem], 'Sum cast(… as float) instead.');
    return when(
      `${value} NOT BETWEEN ${-(2n ** 63n)} AND ${2n ** 63n - 1n}`,
      fault,
      asInteger(`coalesce(${value}, 0)`),
    );
  }
  if (agg === 'sum') return withoutNaN(`coalesce(${value}, 0)`);
  if (agg === 'count' || agg.endsWith('Distinct')) return `coalesce(${value}, 0)`;
  const picksValue = ['min', 'max', 'first', 'last', 'mode'].includes(agg);
  return picksValue ? value : withoutNaN(value);
}
