import type { Spec } from '@featureloom/pipeline';
import { LAST_DAY, categoryNames, events } from '../data/tables.js';
import type { EventOptions } from '../data/tables.js';
import { WINDOW_DAYS, specFeatures, usualMeasures } from './measures.js';
import { arqueroSnapshot, polarsSnapshot } from './snapshot-frames.js';
import type { SnapshotShape } from './snapshot-shape.js';
import { flatSql, twoLevelSql } from './snapshot-sql.js';
import type { Peer, Workload } from './workload.js';

type PeerName = 'DuckDB flat' | 'DuckDB two-level' | 'Polars' | 'Arquero' | 'Featuretools';

export interface SnapshotOptions extends Partial<
  Pick<Workload, 'tables' | 'dictionaries' | 'input'>
> {
  readonly shape?: Partial<SnapshotShape>;
  readonly peers?: readonly PeerName[];
}

export function snapshot(data: EventOptions, options: SnapshotOptions = {}): Workload {
  const shape: SnapshotShape = {
    keys: data.key === 'composite' ? ['region', 'entity'] : ['entity'],
    day: LAST_DAY,
    measures: usualMeasures(),
    windowDays: WINDOW_DAYS,
    category: 'category',
    categories: categoryNames(data.categories ?? 10),
    ...options.shape,
  };
  const peers: Record<PeerName, Peer> = {
    'DuckDB flat': { tool: 'duckdb', query: flatSql(shape) },
    'DuckDB two-level': { tool: 'duckdb', query: twoLevelSql(shape) },
    Polars: { tool: 'polars', run: (polars, tables) => polarsSnapshot(shape, polars, tables) },
    Arquero: { tool: 'arquero', run: (tables) => arqueroSnapshot(shape, tables) },
    Featuretools: { tool: 'python', package: 'featuretools' },
  };
  const chosen = options.peers ?? ['DuckDB two-level', 'Polars'];
  return {
    tables: { events: events(data), ...options.tables },
    dictionaries: options.dictionaries ?? ['category'],
    input: options.input,
    spec: specOf(shape),
    keys: shape.keys,
    peers: Object.fromEntries(chosen.map((name) => [name, peers[name]])),
  };
}

function specOf(shape: SnapshotShape): Spec {
  const aggregate = {
    by: shape.keys,
    time: 'time',
    snapshot: shape.day,
    ...specFeatures(shape.measures, shape.windowDays),
    ...(shape.categories.length > 0 ? { categories: { [shape.category]: shape.categories } } : {}),
  };
  const joins = shape.join ? [{ join: shape.join }] : [];
  return { version: 1, input: 'events', steps: [...joins, { aggregate }] };
}
