import { LAST_DAY, cutoffs, events } from '../../data/tables.js';
import type { EventOptions } from '../../data/tables.js';
import type { Workload } from '../workload.js';
import { WINDOW_DAYS, familyPolars, familySql } from './family.js';
import type { Family } from './family.js';

function specOf(families: readonly Family[], when: object): Workload['spec'] {
  const features = families.flatMap((family) => Object.entries(family.features));
  const aggregate = {
    by: ['entity'],
    time: 'time',
    ...when,
    features: Object.fromEntries(features),
    windows: WINDOW_DAYS.map((days) => `${days}d`),
  };
  return { version: 1, input: 'events', steps: [{ aggregate }] };
}

export function familyAtSnapshot(family: Family, data: EventOptions): Workload {
  return {
    tables: { events: events(data) },
    dictionaries: ['category'],
    spec: specOf([family], { snapshot: LAST_DAY }),
    keys: ['entity'],
    peers: {
      DuckDB: { tool: 'duckdb', query: familySql(family) },
      Polars: {
        tool: 'polars',
        run: (polars, tables) => familyPolars(family, polars, tables.events),
      },
    },
  };
}

/**
 * One cutoff for every ten events, of which the hot key has the same share. There is no peer: a
 * join is quadratic in the hot key, and so is a list of each window frame's values.
 */
export function familiesAtCutoffs(families: readonly Family[], data: EventOptions): Workload {
  return {
    tables: { events: events(data), cutoffs: cutoffs({ ...data, rows: data.rows / 10 }) },
    dictionaries: ['category'],
    spec: specOf(families, { cutoffs: { table: 'cutoffs', time: 'cutoff' } }),
    keys: ['id'],
    peers: {},
  };
}
