import { when } from '../../clauses.js';
import type { Sql } from '../../dialect.js';
import { asFloat, floatConstant } from '../../expression/literal.js';
import type { ExpressionScope } from '../../expression/scope.js';
import { roundingOf } from './mergeable.js';
import { DAY, floatOf, ofCounted, timeOf } from './operands.js';
import type { SqlFormula, SqlFormulas, Operands, RowTotals } from './operands.js';

/** The square of anything larger may overflow, which DuckDB's variance takes as an error. */
const LARGEST_SQUARABLE = '1e150';

const isTame = (number: Sql): Sql => `abs(${number}) < ${LARGEST_SQUARABLE}`;

/** A statistic of the deviations of some numbers from their means, which needs two rows. */
function ofDeviations(
  numbers: readonly Sql[],
  { count, min, max, mask }: RowTotals,
  statistic: (...tame: Sql[]) => Sql,
): Sql {
  const spread = statistic(...numbers.map((number) => mask(when(isTame(number), number))));
  const areTame = numbers.flatMap((number) => [isTame(min(number)), isTame(max(number))]);
  // Merging equal means can leave a trace of rounding where there must be none.
  const isConstant = numbers.map((number) => `${min(number)} = ${max(number)}`).join(' OR ');
  return when(
    [`${count(numbers[0])} > 1`, ...areTame].join(' AND '),
    when(isConstant, '0e0', spread),
  );
}

function varianceOf(number: Sql, totals: RowTotals): Sql {
  return ofDeviations([number], totals, (tame) => totals.over(`var_samp(${tame})`));
}

function pairOf(operands: Operands): Sql[] {
  return [floatOf(operands), ofCounted(operands, asFloat(operands.other!))];
}

const covariance: SqlFormula<RowTotals> = (operands, totals) =>
  ofDeviations(pairOf(operands), totals, (...pair) =>
    totals.over(`covar_samp(${pair.join(', ')})`),
  );

/** Spark's own `corr` fails on a constant. */
const correlation: SqlFormula<RowTotals> = (operands, totals, scope) => {
  const pair = pairOf(operands);
  const deviations = pair.map((number) => `nullif(sqrt(${varianceOf(number, totals)}), 0)`);
  const ratio = scope.name([covariance(operands, totals, scope), ...deviations].join(' / '));
  const bounded = when(`abs(${ratio}) > 1`, `sign(${ratio})`, ratio);
  return when(pair.map((number) => varies(number, totals)).join(' AND '), asFloat(bounded));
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
function varies(number: Sql, { min, max }: RowTotals): Sql {
  return `${max(number)} - ${min(number)} > ${roundingOf(max(number))}`;
}

function shape(name: 'skewness' | 'kurtosis'): SqlFormula<RowTotals> {
  return (operands, totals, scope) => {
    const value = floatOf(operands);
    const builtIn = scope.dialect.aggregates[name]?.(totals.mask(value), totals.over);
    const fromList = (): Sql =>
      name === 'skewness'
        ? standardMoment(value, 3, totals, scope)
        : `${standardMoment(value, 4, totals, scope)} - 3`;
    return when(varies(value, totals), builtIn ?? fromList());
  };
}

const slope: SqlFormula<RowTotals> = (operands, { min, max, mask, over }) => {
  const perMicro = over(`regr_slope(${mask(floatOf(operands))}, ${asFloat(operands.time)})`);
  return when(`${min(timeOf(operands))} < ${max(timeOf(operands))}`, `${perMicro} * ${DAY}`);
};

export const MOMENTS: SqlFormulas<RowTotals> = {
  variance: (operands, totals) => varianceOf(floatOf(operands), totals),
  stddev: (operands, totals) => `sqrt(${varianceOf(floatOf(operands), totals)})`,
  skewness: shape('skewness'),
  kurtosis: shape('kurtosis'),
  covariance,
  correlation,
  slope,
};
