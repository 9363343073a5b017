// The jobs that run as whole processes. python/job_polars.py has each in Polars.
import { catalogue, categoryNames, payments, purchases } from '../data/tables.js';
import { WORKLOADS } from './catalogue.js';
import type { Workload } from './workload.js';

export interface Job extends Pick<Workload, 'tables' | 'spec' | 'keys'> {
  /** For DuckDB. `churn` has none. */
  readonly query?: string;
}

const DEPARTMENTS = 8;
const FRAUD_KEYS = ['card', 'merchant'];
const FRAUD_HOURS = [1, 24, 168];

function inMemoryToo(name: string, peer: string): (rows: number) => Job {
  return (rows) => {
    const workload = WORKLOADS[name](rows);
    return { ...workload, query: (workload.peers[peer] as { query: string }).query };
  };
}

/** 109 features and a label for each customer, at twelve month ends. */
function churn(rows: number): Job {
  const aggregate = {
    by: ['customer'],
    time: 'time',
    snapshots: { from: '2023-12-31', to: '2024-11-30', every: '1m' },
    windows: ['30d', '90d', '365d'],
    categories: { department: categoryNames(DEPARTMENTS) },
    features: {
      idle: { agg: 'daysSinceLast', multiply: false },
      typical: { agg: 'median', of: 'amount' },
      spend: { agg: 'sum', of: 'amount' },
      baskets: { agg: 'countDistinct', of: 'basket' },
      per_basket: { expr: 'spend / baskets' },
    },
    labels: { later: { agg: 'count', horizon: '30d' } },
  };
  const steps = [{ join: { table: 'products', on: 'product' } }, { aggregate }];
  return {
    tables: { purchases: purchases(rows), products: catalogue(DEPARTMENTS) },
    spec: { version: 1, input: 'purchases', steps },
    keys: ['customer', 'snapshot'],
  };
}

/** What each payment's card and merchant did in the hour, day and week before it. */
function fraud(rows: number): Job {
  const steps = FRAUD_KEYS.map((key) => ({
    aggregate: {
      events: 'payments',
      cutoffs: { time: 'time' },
      by: [key],
      time: 'time',
      windows: FRAUD_HOURS.map((hours) => `${hours}h`),
      features: {
        [`${key}_count`]: { agg: 'count' },
        [`${key}_sum`]: { agg: 'sum', of: 'amount' },
        [`${key}_max`]: { agg: 'max', of: 'amount' },
      },
    },
  }));
  const columns = FRAUD_KEYS.flatMap((key) =>
    FRAUD_HOURS.map((hours) => {
      const over = `OVER (PARTITION BY ${key} ORDER BY epoch_us(time) RANGE BETWEEN ${hours * 3600e6} PRECEDING AND 1 PRECEDING)`;
      return `count(*) ${over} AS ${key}_count_${hours}h, max(amount) ${over} AS ${key}_max_${hours}h,
        coalesce(sum(amount) ${over}, 0) AS ${key}_sum_${hours}h`;
    }),
  );
  return {
    tables: { payments: payments(rows / 2) },
    spec: { version: 1, input: 'payments', steps },
    keys: ['id'],
    query: `SELECT *, ${columns.join(', ')} FROM payments`,
  };
}

export const JOBS: Readonly<Record<string, (rows: number) => Job>> = {
  snapshot: inMemoryToo('snapshot', 'DuckDB two-level'),
  cutoffs: inMemoryToo('cutoffs', 'DuckDB range join'),
  rolling: inMemoryToo('rolling', 'DuckDB'),
  churn,
  fraud,
};
