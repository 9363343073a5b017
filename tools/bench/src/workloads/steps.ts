// One step each, as a whole process. python/step_polars.py has them in Polars.
import type { StepSpec } from '@featureloom/pipeline';
import { numberedEvents, series } from '../data/tables.js';
import type { Job } from './jobs.js';

const DAYS = 500;
const PLANS = 10;

function eventsOf(rows: number): string {
  return numberedEvents({ rows, entities: rows / 50 });
}

function job(tables: Job['tables'], steps: StepSpec[], keys = ['id']): Job {
  return { tables, spec: { version: 1, input: 'events', steps }, keys };
}

function onEvents(steps: StepSpec[], keys?: string[]): (rows: number) => Job {
  return (rows) => job({ events: eventsOf(rows) }, steps, keys);
}

/** Daily series that lack a quarter of their days. */
function onDays(features: object): (rows: number) => Job {
  return (rows) => {
    const events = `SELECT * FROM (${series(rows / DAYS, DAYS)}) WHERE hash(id) % 4 > 0`;
    return job({ events }, [{ window: { by: 'series', orderBy: 'time', features } }]);
  };
}

const weekly = { total: { agg: 'sum', of: 'amount' }, most: { agg: 'max', of: 'amount' } };

export const STEP_JOBS: Readonly<Record<string, (rows: number) => Job>> = {
  resample: onEvents(
    [{ resample: { by: 'entity', time: 'time', every: '1w', features: weekly } }],
    ['entity', 'time'],
  ),
  lag: onDays({ before: { op: 'lag', of: 'value', n: '7d' } }),
  shift: onDays({ usual: { op: 'mean', of: 'value', size: '28d', shift: '1d' } }),
  sessions: onEvents([{ sessions: { by: 'entity', time: 'time', gap: '7d' } }]),
  distinct: onEvents([{ distinct: { by: 'entity', orderBy: 'time', keep: 'last' } }]),
  sort: onEvents([{ sort: ['category', { time: 'desc' }] }]),
  limit: onEvents([{ sort: { time: 'desc' } }, { limit: 1000 }]),
  union(rows) {
    const more = `SELECT -1 - id AS id, time, quantity AS amount FROM (${eventsOf(rows / 2)})`;
    return job({ events: eventsOf(rows / 2), more }, [{ union: 'more' }]);
  },
  cross(rows) {
    const tables = {
      events: eventsOf(rows / PLANS),
      plans: `SELECT range AS plan FROM range(${PLANS})`,
    };
    return job(tables, [{ join: { table: 'plans', how: 'cross' } }], ['id', 'plan']);
  },
  targetEncode: onEvents([
    {
      transform: [{ op: 'targetEncode', of: 'product', as: 'rate', label: 'amount', time: 'time' }],
    },
  ]),
  scalers: onEvents([
    {
      transform: [
        { op: 'frequency', of: 'product', as: 'share' },
        { op: 'minMax', of: 'amount', as: 'unit' },
        { op: 'robustScale', of: 'amount', as: 'robust' },
      ],
    },
  ]),
};
