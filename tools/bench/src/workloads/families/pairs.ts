// The peers pack the quantity and the age into one integer, whose least value marks the winning
// row, ties included. That spares them a sort, or a comparison of structs.
import type { DataFrame, Expr, LazyDataFrame } from 'nodejs-polars';
import type { Polars } from '../workload.js';
import { MICROS_PER_DAY, named, sqlColumns, windowRows } from './family.js';
import type { Family, Within } from './family.js';

const HALF_LIFE_DAYS = 30;
const DECAY_PER_MICRO = -Math.LN2 / (HALF_LIFE_DAYS * MICROS_PER_DAY);
/** More than any age in a window, and more than any quantity. */
const [AGE_LIMIT, QUANTITY_LIMIT] = [2 ** 45, 16];
const [HIGH, LOW] = [95, 5];

const TERMS_SQL = `SELECT *,
    (${QUANTITY_LIMIT} - quantity) * ${AGE_LIMIT} + age AS from_most,
    quantity * ${AGE_LIMIT} + age AS from_least,
    amount * exp(age * ${DECAY_PER_MICRO}) AS decayed
  FROM recent`;

function sqlAggregates(within: Within): Record<string, string> {
  const daysSince = (rank: string): string =>
    `min(${within(rank)}) % ${AGE_LIMIT} / ${MICROS_PER_DAY}`;
  return {
    any_high: `bool_or(${within(`amount > ${HIGH}`)})`,
    none_low: `bool_and(${within(`amount > ${LOW}`)})`,
    most_bought: `arg_min(product, ${within('from_most')})`,
    least_bought: `arg_min(product, ${within('from_least')})`,
    weighted: `sum(${within('amount * quantity')}) / sum(${within('quantity')})`,
    covariance: `covar_samp(${within('amount')}, quantity)`,
    correlation: `nullif(corr(${within('amount')}, quantity), 'NaN'::DOUBLE)`,
    decayed: `sum(${within('decayed')})`,
    since_most: daysSince('from_most'),
    since_least: daysSince('from_least'),
  };
}

function polarsTerms(polars: Polars, recent: LazyDataFrame): DataFrame {
  const [age, amount, quantity] = ['age', 'amount', 'quantity'].map((name) => polars.col(name));
  const whole = (value: number): Expr => polars.lit(value).cast(polars.Int64);
  const terms = named({
    from_most: whole(QUANTITY_LIMIT).sub(quantity).mul(whole(AGE_LIMIT)).add(age),
    from_least: quantity.mul(whole(AGE_LIMIT)).add(age),
    decayed: amount.mul(age.cast(polars.Float64).mul(DECAY_PER_MICRO).exp()),
    spend: amount.mul(quantity),
    quantity: quantity.cast(polars.Float64),
  });
  return recent.select('entity', 'age', 'amount', 'product', ...terms).collectSync();
}

/** Plain aggregates of columns, for which Polars has its quick kernels. */
function polarsTotals(polars: Polars): Expr[] {
  const [amount, quantity, product, fromMost, fromLeast] = [
    'amount',
    'quantity',
    'product',
    'from_most',
    'from_least',
  ].map((name) => polars.col(name));
  return named({
    rows: amount.count(),
    highest: amount.max(),
    lowest: amount.min(),
    mean_amount: amount.mean(),
    amount_spread: amount.std(),
    units: quantity.sum(),
    quantity_spread: quantity.std(),
    spend: polars.col('spend').sum(),
    decayed: polars.col('decayed').sum(),
    most_bought: product.gather(fromMost.argMin()).first(),
    least_bought: product.gather(fromLeast.argMin()).first(),
    from_most: fromMost.min(),
    from_least: fromLeast.min(),
  });
}

function polarsFinish(polars: Polars): Expr[] {
  const [rows, spend, units] = ['rows', 'spend', 'units'].map((name) => polars.col(name));
  const onlyIf = (condition: Expr, value: Expr): Expr =>
    polars.when(condition).then(value).otherwise(polars.lit(null));
  const daysSince = (rank: string): Expr =>
    polars
      .col(rank)
      .modulo(polars.lit(AGE_LIMIT).cast(polars.Int64))
      .cast(polars.Float64)
      .div(MICROS_PER_DAY);
  const covariance = spend.sub(polars.col('mean_amount').mul(units)).div(rows.sub(1));
  const spreads = polars.col('amount_spread').mul(polars.col('quantity_spread'));
  return named({
    any_high: polars.col('highest').gt(HIGH),
    none_low: polars.col('lowest').gt(LOW),
    weighted: spend.div(units),
    covariance: onlyIf(rows.gt(1), covariance),
    correlation: onlyIf(spreads.gt(0), covariance.div(spreads)),
    since_most: daysSince('from_most'),
    since_least: daysSince('from_least'),
  });
}

/** Aggregates of two columns, and those that pick a row. Quantities are 1 to 9, so ties abound. */
export const PAIRS: Family = {
  features: {
    any_high: { agg: 'any', of: `amount > ${HIGH}` },
    none_low: { agg: 'all', of: `amount > ${LOW}` },
    most_bought: { agg: 'argMax', of: 'product', rankBy: 'quantity' },
    least_bought: { agg: 'argMin', of: 'product', rankBy: 'quantity' },
    weighted: { agg: 'weightedMean', of: 'amount', weight: 'quantity' },
    covariance: { agg: 'covariance', of: 'amount', with: 'quantity' },
    correlation: { agg: 'correlation', of: 'amount', with: 'quantity' },
    decayed: { agg: 'decayedSum', of: 'amount', halfLife: `${HALF_LIFE_DAYS}d` },
    since_most: { agg: 'daysSinceMax', of: 'quantity' },
    since_least: { agg: 'daysSinceMin', of: 'quantity' },
  },
  zeros: ['decayed'],
  sql: `SELECT entity, ${sqlColumns(sqlAggregates)} FROM (${TERMS_SQL}) GROUP BY entity`,
  polars(polars, recent) {
    const terms = polarsTerms(polars, recent);
    return (days) =>
      windowRows(polars, terms.lazy(), days)
        .groupBy('entity')
        .agg(...polarsTotals(polars))
        .withColumns(...polarsFinish(polars));
  },
};
