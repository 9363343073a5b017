// The `snapshot` workload: 5 aggregates × 5 windows × (the total + 10 categories), 275 features.
import { aggregateNode, parseExpression, parseWindow } from '@featureloom/core/internal';
import { scanNode } from '@featureloom/core/internal';

const SNAPSHOT = '2024-12-31';
const CUTOFF = "TIMESTAMP '2025-01-01 00:00:00Z'";
const HISTORY_DAYS = 730;
const WINDOW_DAYS = [30, 90, 180, 270, 365];
const CATEGORIES = Array.from({ length: 10 }, (_, index) => `category${index}`);
const AGGREGATES = [
  { name: 'large', agg: 'sum', sql: 'sum', where: 'amount > 50', empty: 0 },
  { name: 'total', agg: 'sum', sql: 'sum', empty: 0 },
  { name: 'events', agg: 'count', sql: 'count' },
  { name: 'most', agg: 'max', sql: 'max' },
  { name: 'mean', agg: 'mean', sql: 'avg' },
];

export const FEATURES = AGGREGATES.flatMap((aggregate) =>
  WINDOW_DAYS.flatMap((days) =>
    [undefined, ...CATEGORIES].map((category) => {
      const name = `${aggregate.name}_${days}d_${category ?? 'all'}`;
      return { ...aggregate, name, days, category };
    }),
  ),
);

const DIALECTS = {
  spark: {
    random: (seed, size) => `pmod(xxhash64(id, ${seed}), ${size})`,
    before: (seconds) => `timestamp_seconds(unix_seconds(${CUTOFF}) - ${seconds})`,
  },
  duckdb: {
    random: (seed, size) => `CAST(hash(id * 4 + ${seed}) % ${size} AS BIGINT)`,
    before: (seconds) => `make_timestamptz(epoch_us(${CUTOFF}) - ${seconds} * 1000000)`,
  },
};

/** Events in random order. Hashes of the row number make them the same on every run. */
export function eventsSql(dialect, rows, entities) {
  const { random, before } = DIALECTS[dialect];
  return `SELECT ${random(1, entities)} AS entity,
    ${before(`(1 + ${random(2, HISTORY_DAYS * 86_400)})`)} AS time,
    concat('category', ${random(3, CATEGORIES.length)}) AS category,
    ${random(4, 10_000)} / 100 AS amount
  FROM range(${rows}) AS numbers(id)`;
}

/** The values of command-line options that must be counts. */
export function countsOf(options, names) {
  return names.map((name) => {
    const value = Number(options[name]);
    if (Number.isSafeInteger(value) && value > 0) return value;
    throw new Error(`--${name} must be a whole number above 0.`);
  });
}

export async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export function measuresOf(features) {
  return features.map(({ name, agg, where, days, category }) => ({
    name,
    aggregation: { agg, of: parseExpression('amount'), where: where && parseExpression(where) },
    window: parseWindow(`${days}d`).window,
    categories: category ? [{ column: 'category', value: category }] : [],
  }));
}

export function featureloomPlan(schema) {
  const measures = measuresOf(FEATURES);
  const options = { by: ['entity'], time: 'time', snapshot: SNAPSHOT, measures };
  return { root: aggregateNode(scanNode('events', schema), options), timeZone: 'UTC' };
}

export function conditionalSql({ name, sql, where, empty, days, category }, cutoff) {
  const conditions = [
    `time >= ${cutoff} - INTERVAL ${days} DAYS`,
    category && `category = '${category}'`,
    where,
  ];
  const value = `${sql}(CASE WHEN ${conditions.filter(Boolean).join(' AND ')} THEN amount END)`;
  return `${empty === undefined ? value : `coalesce(${value}, ${empty})`} AS ${name}`;
}

/** The usual SQL: one conditional aggregate for each feature. */
export function flatSql(events) {
  const columns = FEATURES.map((feature) => conditionalSql(feature, CUTOFF));
  return `SELECT entity, ${columns.join(', ')} FROM ${events} WHERE time < ${CUTOFF} GROUP BY entity`;
}
