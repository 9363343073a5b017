// The peers sort once, newest first. Every window is then a prefix of an entity's rows, so what a
// row learns from the rows before it holds in all windows.
import type { DataFrame, Expr, LazyDataFrame } from 'nodejs-polars';
import type { Polars } from '../workload.js';
import { MICROS_PER_DAY, named, sqlColumns, windowRows } from './family.js';
import type { Family, Within } from './family.js';

const LISTED = 3;
const LARGE = 50;

const STEPS_SQL = `SELECT entity, age, amount, product,
    row_number() OVER newest AS place,
    (age - lag(age) OVER newest) / ${MICROS_PER_DAY} AS gap,
    lag(amount) OVER newest AS next_amount,
    lag(amount, 2) OVER newest AS amount_after_next,
    category <> lag(category) OVER newest AS is_change
  FROM recent WINDOW newest AS (PARTITION BY entity ORDER BY age ROWS UNBOUNDED PRECEDING)`;

const RUNS_SQL = `SELECT *,
    place - max(CASE WHEN amount > ${LARGE} THEN 0 ELSE place END)
      OVER (PARTITION BY entity ORDER BY age ROWS UNBOUNDED PRECEDING) AS run
  FROM (${STEPS_SQL})`;

function sqlAggregates(within: Within): Record<string, string> {
  const at = (place: number, column: string): string =>
    `max(CASE WHEN place = ${place} THEN ${within(column)} END)`;
  const latest = Array.from({ length: LISTED }, (_, index) => at(index + 1, 'product'));
  return {
    third_last: at(LISTED, 'amount'),
    latest: `CASE WHEN ${latest[0]} IS NOT NULL
      THEN [${latest.join(', ')}][:count(${within('place')})] END`,
    longest_streak: `max(${within('run')})`,
    current_streak: `max(CASE WHEN run = place THEN ${within('run')} END)`,
    changes: `count(CASE WHEN is_change THEN ${within('1')} END)`,
    step: `avg(${within('abs(amount - next_amount)')})`,
    peaks: `count(CASE WHEN next_amount > amount AND next_amount > amount_after_next
      THEN ${within('1')} END)`,
    least_gap: `min(${within('gap')})`,
    most_gap: `max(${within('gap')})`,
    gap_spread: `stddev(${within('gap')})`,
  };
}

/** Shifts whole columns and masks the borders between entities, which spares each `over`. */
function polarsSteps(polars: Polars, recent: LazyDataFrame): DataFrame {
  const [entity, age, amount, category, row, place, run] = [
    'entity',
    'age',
    'amount',
    'category',
    'row',
    'place',
    'run',
  ].map((name) => polars.col(name));
  const either = (condition: Expr, value: Expr, other: number | null): Expr =>
    polars.when(condition).then(value).otherwise(polars.lit(other));
  const follows = place.gt(1);
  const lastRowWhere = (condition: Expr): Expr => either(condition, row, 0).cumMax();
  const sinceSmall = row.sub(lastRowWhere(amount.ltEq(LARGE)));
  const next = amount.shift(1);
  const steps = {
    run: polars.minHorizontal([place, sinceSmall]),
    gap: either(follows, age.sub(age.shift(1)).cast(polars.Float64).div(MICROS_PER_DAY), null),
    step: either(follows, amount.sub(next).abs(), null),
    change: follows.and(category.neq(category.shift(1))).cast(polars.Int32),
    peak: place
      .gt(2)
      .and(next.gt(amount))
      .and(next.gt(amount.shift(2)))
      .cast(polars.Int32),
    third: either(place.eq(LISTED), amount, null),
  };
  return recent
    .select('entity', 'age', 'amount', 'category', 'product')
    .sort(['entity', 'age'])
    .withColumns(entity.cumCount().cast(polars.Int32).alias('row'))
    .withColumns(
      row
        .sub(lastRowWhere(entity.neq(entity.shift(1)).fillNull(true)))
        .add(1)
        .alias('place'),
    )
    .withColumns(...named(steps))
    .withColumns(either(run.eq(place), run, 0).alias('current'))
    .collectSync();
}

function polarsAggregates(polars: Polars): Expr[] {
  const gap = polars.col('gap');
  return named({
    third_last: polars.col('third').max(),
    latest: polars.col('product').head(LISTED),
    longest_streak: polars.col('run').max(),
    current_streak: polars.col('current').max(),
    changes: polars.col('change').sum(),
    step: polars.col('step').mean(),
    peaks: polars.col('peak').sum(),
    least_gap: gap.min(),
    most_gap: gap.max(),
    gap_spread: gap.std(),
  });
}

/** Aggregates that depend on the order of the events. */
export const SEQUENCES: Family = {
  features: {
    third_last: { agg: 'nthLast', of: 'amount', n: LISTED },
    latest: { agg: 'lastValues', of: 'product', n: LISTED },
    longest_streak: { agg: 'longestStreak', of: `amount > ${LARGE}` },
    current_streak: { agg: 'currentStreak', of: `amount > ${LARGE}` },
    changes: { agg: 'changes', of: 'category' },
    step: { agg: 'meanAbsChange', of: 'amount' },
    peaks: { agg: 'peaks', of: 'amount' },
    least_gap: { agg: 'minDaysBetween' },
    most_gap: { agg: 'maxDaysBetween' },
    gap_spread: { agg: 'stddevDaysBetween' },
  },
  zeros: ['longest_streak', 'current_streak', 'changes', 'peaks'],
  sql: `SELECT entity, ${sqlColumns(sqlAggregates)} FROM (${RUNS_SQL}) GROUP BY entity`,
  polars(polars, recent) {
    const steps = polarsSteps(polars, recent);
    return (days) =>
      windowRows(polars, steps.lazy(), days)
        .groupBy('entity')
        .agg(...polarsAggregates(polars));
  },
};
