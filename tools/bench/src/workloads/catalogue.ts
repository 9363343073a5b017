import { airports, flights, products, series } from '../data/tables.js';
import type { EventOptions } from '../data/tables.js';
import { cutoffs } from './cutoffs.js';
import { DISTRIBUTIONS } from './families/distributions.js';
import { PAIRS } from './families/pairs.js';
import { SEQUENCES } from './families/sequences.js';
import { familiesAtCutoffs, familyAtSnapshot } from './families/workloads.js';
import { usualMeasures } from './measures.js';
import { rolling } from './rolling.js';
import { snapshot } from './snapshot.js';
import type { Workload } from './workload.js';

export const FULL_ROWS = 5_000_000;
const ROWS_PER_ENTITY = 50;

function sized(rows: number, more: Partial<EventOptions> = {}): EventOptions {
  return { rows, entities: rows / ROWS_PER_ENTITY, ...more };
}

/** Each workload for a nominal number of events. Those beside a slow peer take a part of them. */
export const WORKLOADS: Readonly<Record<string, (rows: number) => Workload>> = {
  snapshot: (rows) =>
    snapshot(sized(rows), { peers: ['DuckDB flat', 'DuckDB two-level', 'Polars'] }),
  cutoffs: (rows) => cutoffs(sized(rows)),
  rolling: (rows) => rolling(sized(rows)),
  'snapshot-hot-key': (rows) => snapshot(sized(rows, { hotShare: 0.5 })),
  'cutoffs-hot-key': (rows) => cutoffs(sized(rows, { hotShare: 0.5 })),
  'cutoffs-hot-both': (rows) => cutoffs(sized(rows / 25, { hotShare: 0.5 }), 0.5),
  'rolling-hot-key': (rows) => rolling(sized(rows, { hotShare: 0.5 })),
  'text-keys': (rows) => snapshot(sized(rows, { key: 'text' }), { input: 'arrow' }),
  'composite-keys': (rows) => snapshot(sized(rows, { key: 'composite' }), { input: 'arrow' }),
  'plain-arrays': (rows) => snapshot(sized(rows), { input: 'arrays' }),
  nulls: (rows) => snapshot(sized(rows, { nullShare: 0.1 })),
  // DuckDB's two-level SQL runs out of 19 GB of memory here.
  '200-categories': (rows) =>
    snapshot(sized(rows, { categories: 200, entities: rows / 500 }), { peers: ['Polars'] }),
  'distinct-and-median': distinctAndMedian,
  sequences: (rows) => familyAtSnapshot(SEQUENCES, sized(rows)),
  'pairs-and-picks': (rows) => familyAtSnapshot(PAIRS, sized(rows)),
  distributions: (rows) => familyAtSnapshot(DISTRIBUTIONS, sized(rows)),
  'families-hot-both': (rows) =>
    familiesAtCutoffs([SEQUENCES, PAIRS, DISTRIBUTIONS], sized(rows / 25, { hotShare: 0.5 })),
  join: joined,
  flights: realFlights,
  arquero: (rows) => snapshot(sized(rows / 5), { peers: ['Arquero'] }),
  featuretools: (rows) =>
    snapshot(sized(rows / 50), { shape: { categories: [] }, peers: ['Featuretools'] }),
  stl,
};

function distinctAndMedian(rows: number): Workload {
  const measures = [
    { name: 'products', agg: 'countDistinct', of: 'product' },
    { name: 'typical', agg: 'median', of: 'amount' },
  ] as const;
  return snapshot(sized(rows), { shape: { measures } });
}

function joined(rows: number): Workload {
  return snapshot(sized(rows), {
    tables: { products: products() },
    dictionaries: ['category', 'department'],
    shape: { join: { table: 'products', on: 'product' }, category: 'department' },
  });
}

function realFlights(rows: number): Workload {
  return snapshot(sized(rows), {
    tables: { events: flights(rows), airports: airports() },
    dictionaries: ['origin', 'state'],
    shape: {
      keys: ['origin'],
      day: '2001-06-30',
      measures: usualMeasures('delay', 'distance'),
      windowDays: [7, 14, 30, 90, 180],
      join: { table: 'airports', on: 'destination' },
      category: 'state',
      categories: ['CA', 'TX', 'IL', 'FL', 'NY', 'GA', 'MO', 'AZ', 'PA', 'NV'],
    },
  });
}

/** 10,000 series of twenty weeks, at full size. */
function stl(rows: number): Workload {
  const decompose = { by: ['series'], time: 'time', value: 'value', method: 'loess', period: 7 };
  const select = ['id', 'trend', 'seasonal', 'residual'];
  return {
    tables: { events: series(rows / 500, 140) },
    dictionaries: [],
    spec: { version: 1, input: 'events', steps: [{ decompose }, { select }] },
    keys: ['id'],
    peers: { statsmodels: { tool: 'python', package: 'statsmodels' } },
  };
}
