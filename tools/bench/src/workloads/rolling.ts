import type { DataFrame } from 'nodejs-polars';
import { numberedEvents } from '../data/tables.js';
import type { EventOptions } from '../data/tables.js';
import type { Polars, Workload } from './workload.js';

const SIZE = 7;
const OPERATIONS = ['mean', 'sum', 'max', 'stddev', 'median'];

const SQL = `SELECT id,
    ${OPERATIONS.map((name) => `${name}(amount) OVER recent AS amount_${name}`).join(', ')},
    lag(amount) OVER recent AS amount_lag
  FROM events
  WINDOW recent AS (PARTITION BY entity ORDER BY time ROWS ${SIZE - 1} PRECEDING)`;

/** Five aggregates of each entity's last seven rows, and a lag. */
export function rolling(data: EventOptions): Workload {
  const features = [...OPERATIONS, 'lag'].map(
    (op) => [`amount_${op}`, { op, of: 'amount' }] as const,
  );
  const window = {
    by: ['entity'],
    orderBy: 'time',
    size: SIZE,
    features: Object.fromEntries(features),
  };
  const select = ['id', ...Object.keys(window.features)];
  return {
    tables: { events: numberedEvents(data) },
    dictionaries: ['category'],
    spec: { version: 1, input: 'events', steps: [{ window }, { select }] },
    keys: ['id'],
    peers: {
      DuckDB: { tool: 'duckdb', query: SQL },
      Polars: { tool: 'polars', run: polarsRolling },
    },
  };
}

function polarsRolling(polars: Polars, { events }: Record<string, DataFrame>): DataFrame {
  const amount = polars.col('amount');
  const frame = { windowSize: SIZE, minPeriods: 1 };
  const features = {
    amount_mean: amount.rollingMean(frame),
    amount_sum: amount.rollingSum(frame),
    amount_max: amount.rollingMax(frame),
    amount_stddev: amount.rollingStd({ ...frame, minPeriods: 2, ddof: 1 }),
    amount_median: amount.rollingMedian(frame),
    amount_lag: amount.shift(1),
  };
  const columns = Object.entries(features).map(([name, value]) => value.over('entity').alias(name));
  return events
    .select('id', 'entity', 'time', 'amount')
    .sort(['entity', 'time'])
    .select('id', ...columns);
}
