// The peers count by entity and category, and take the three features of frequency from the counts.
import type { LazyDataFrame } from 'nodejs-polars';
import type { Polars } from '../workload.js';
import { featureName, named, sqlColumns, windowRows } from './family.js';
import type { Family } from './family.js';

const LISTED = 3;
/** More than any category's code. */
const CODE_LIMIT = 256;

const COUNTS_SQL = `SELECT entity, category,
    ${sqlColumns((within) => ({ size: `nullif(count(${within('1')}), 0)` }))}
  FROM recent GROUP BY ALL`;

function sqlFrequencies(days: number): Record<string, string> {
  const size = featureName('size', days);
  return {
    favourites: `arg_min(category, enum_code(category) - ${size} * ${CODE_LIMIT}, ${LISTED})`,
    mode_share: `max(${size}) / sum(${size})`,
    concentration: `sum(${size} * ${size}) / sum(${size}) ** 2`,
  };
}

const SQL = `FROM (SELECT entity, ${sqlColumns((_within, days) => sqlFrequencies(days))}
    FROM (${COUNTS_SQL}) GROUP BY entity)
  JOIN (SELECT entity, ${sqlColumns((within) => ({ mad: `mad(${within('amount')})` }))}
    FROM recent GROUP BY entity) USING (entity)`;

function polarsFrequencies(polars: Polars, rows: LazyDataFrame): LazyDataFrame {
  const [size, total] = [polars.col('size'), polars.col('total')];
  const totals = named({
    favourites: polars.col('category').head(LISTED),
    most: size.max(),
    total: size.sum(),
    squares: polars.col('square').sum(),
  });
  const shares = named({
    mode_share: polars.col('most').div(total),
    concentration: polars.col('squares').div(total.mul(total)),
  });
  return rows
    .groupBy(['entity', 'category'])
    .agg(polars.len().cast(polars.Float64).alias('size'))
    .sort([size.mul(-1), polars.col('category')])
    .withColumns(size.mul(size).alias('square'))
    .groupBy('entity')
    .agg(...totals)
    .withColumns(...shares);
}

function polarsMad(polars: Polars, rows: LazyDataFrame): LazyDataFrame {
  const amount = polars.col('amount');
  return rows.groupBy('entity').agg(amount.sub(amount.median()).abs().median().alias('mad'));
}

/** Aggregates that need all of a window's values. */
export const DISTRIBUTIONS: Family = {
  features: {
    favourites: { agg: 'topValues', of: 'category', n: LISTED },
    mode_share: { agg: 'modeShare', of: 'category' },
    concentration: { agg: 'concentration', of: 'category' },
    mad: { agg: 'mad', of: 'amount' },
  },
  zeros: [],
  sql: SQL,
  polars(polars, recent) {
    const needed = recent.select('entity', 'age', 'category', 'amount').collectSync();
    return (days) => {
      const rows = windowRows(polars, needed.lazy(), days);
      return polarsFrequencies(polars, rows).join(polarsMad(polars, rows), { on: 'entity' });
    };
  },
};
