import {
  AGGREGATES,
  AGGREGATE_NAMES,
  JOIN_TYPES,
  KEPT_ROWS,
  RANKINGS,
  SORT_DIRECTIONS,
  aggregateNode,
  deriveNode,
  distinctNode,
  dropNode,
  filterNode,
  formatDay,
  joinNode,
  limitNode,
  parseDay,
  parseDuration,
  parseExpression,
  renameNode,
  scaleDuration,
  sortNode,
  unionNode,
  valuesNode,
  windowNode,
} from '@featureloom/core/internal';
import type {
  AggregateName,
  AggregateOptions,
  Duration,
  PlanNode,
  SortColumn,
  WindowOperationOptions,
} from '@featureloom/core/internal';
import { INSTANTS, ZONES } from './edge-values.js';
import type { Scenario } from './harness.js';
import {
  CONDITIONS,
  DURATIONS,
  KEYS,
  aggregation,
  categories,
  timeWindow,
} from './random-choices.js';
import { randomTables } from './random-tables.js';
import { Random } from './random.js';

type Scan = (table: string) => PlanNode;
type Maker = (input: PlanNode, random: Random, scan: Scan) => PlanNode;

function aggregating(
  cutoffOf: (random: Random, scan: Scan) => Partial<AggregateOptions> | undefined,
): Maker {
  return (input, random, scan) => {
    const cutoff = cutoffOf(random, scan);
    const isSplit = random.chance(0.6);
    const windows = random.list(3, () => timeWindow(random));
    const names = AGGREGATE_NAMES.filter((agg) => cutoff ?? AGGREGATES[agg].needs !== 'age');
    const measures = names.map((agg) => ({
      name: agg,
      aggregation: aggregation(agg, random),
      ...(cutoff && { window: random.pick(windows) }),
      categories: isSplit ? categories(random) : [],
    }));
    const knownAt = cutoff && random.chance(0.3) ? 'known' : undefined;
    const time = random.pick(['at', 'at', 'day']);
    return aggregateNode(input, { by: random.pick(KEYS), time, knownAt, ...cutoff, measures });
  };
}

function rolling(
  agg: AggregateName,
  random: Random,
  sizes: (number | string | undefined)[],
  shifts: (number | string)[] = [0, 0, 2],
): WindowOperationOptions {
  const size = random.pick(sizes);
  const shift = random.pick(shifts);
  return {
    kind: 'rolling',
    aggregation: aggregation(agg, random),
    size,
    shift,
    minRows: random.pick([0, 1, 1, 2]),
  };
}

function positional(
  random: Random,
  distances: (number | Duration)[] = [-2, -1, 1],
): { name: string; operation: WindowOperationOptions }[] {
  const offset = (of: string, fallback?: string): WindowOperationOptions => ({
    kind: 'offset',
    of: parseExpression(of),
    distance: random.pick(distances),
    ...(fallback && { fallback: parseExpression(fallback) }),
  });
  return [
    ...RANKINGS.map((ranking) => ({
      name: ranking,
      operation: { kind: 'ranking', ranking } as const,
    })),
    { name: 'kind', operation: offset('kind') },
    { name: 'offset', operation: offset('amount', 'units') },
  ];
}

const timedWindow: Maker = (input, random) => {
  const sizes = [undefined, random.integer(2, 5), ...random.sample(DURATIONS, 2)];
  const columns = AGGREGATE_NAMES.map((agg) => ({
    name: agg,
    operation: rolling(agg, random, sizes),
  }));
  const orderBy = random.pick([['at'], ['day'], ['day', 'units']]);
  const options = { by: random.pick(KEYS), orderBy, descending: random.chance(0.3) };
  return windowNode(input, { ...options, columns: [...columns, ...positional(random)] });
};

const shiftedWindow: Maker = (input, random) => {
  const duration = (): Duration => parseDuration(random.pick(['1h', '1d', '24h', '7d', '1m']));
  const shifts = random.sample(DURATIONS, 2);
  const columns = random.sample(AGGREGATE_NAMES, 8).map((agg) => ({
    name: agg,
    operation: rolling(agg, random, [undefined, 3, '7d', '1m'], shifts),
  }));
  const offsets = positional(random, [duration(), scaleDuration(duration(), -1)]);
  const session = { name: 'session', operation: { kind: 'session', gap: duration() } as const };
  const orderBy = random.pick([['at'], ['day'], ['day', 'units']]);
  const descending = random.chance(0.3);
  return windowNode(input, {
    ...{ by: random.pick(KEYS), orderBy, descending },
    columns: [...columns, ...offsets, ...(descending ? [] : [session])],
  });
};

const resample: Maker = (input, random) => {
  const every = random.pick(['90min', '6h', '1d', '3d', '1w', '1m', '1q']);
  const from = random.pick(['2024-03-09', '2024-11-02']);
  const days = { from, to: formatDay(parseDay(from) + 3) };
  const span = /h|min/.test(every) ? days : random.pick([{ from }, { to: days.to }, {}]);
  const measures = AGGREGATE_NAMES.map((agg) => ({
    name: agg,
    aggregation: aggregation(agg, random),
  }));
  const time = random.pick(['at', 'day']);
  return aggregateNode(input, {
    by: random.pick(KEYS),
    time,
    periods: { every, ...span },
    measures,
  });
};

const rowOrder: Maker = (input, random, scan) => {
  const order = (): SortColumn[] =>
    random
      .sample(['user', 'amount', 'at', 'flag', 'day', 'Kind'], 2)
      .map((name) => ({ [name]: random.pick(SORT_DIRECTIONS) }));
  const keep = random.pick(KEPT_ROWS);
  const kept = distinctNode(sortNode(input, order()), {
    by: ['kind', 'units'],
    orderBy: order().slice(1),
    keep,
  });
  const pairs = joinNode(limitNode(sortNode(kept, order()), 9), scan('users'), {
    how: 'cross',
    prefix: 'own ',
  });
  return unionNode([pairs, sortNode(scan('cutoffs'), { due: 'desc' }), kept], []);
};

const untimedWindow: Maker = (input, random) => {
  const names = [
    'sum',
    'first',
    'last',
    'median',
    'mode',
    'argMax',
    'changes',
    'currentStreak',
  ] as const;
  const columns = names.map((agg) => ({
    name: agg,
    operation: rolling(agg, random, [undefined, 3]),
  }));
  const orderBy = random.pick([['amount'], ['kind', 'flag'], ['user']]);
  const options = { by: random.pick(KEYS), orderBy, descending: random.chance(0.5) };
  return windowNode(input, { ...options, columns: [...columns, ...positional(random)] });
};

const group: Maker = (input, random) =>
  windowNode(input, {
    by: random.pick(KEYS),
    time: 'at',
    columns: AGGREGATE_NAMES.map((agg) => ({
      name: agg,
      operation: { kind: 'group', aggregation: aggregation(agg, random) },
    })),
  });

const join: Maker = (input, random, scan) => {
  const how = random.pick(JOIN_TYPES);
  if (random.chance(0.3)) return joinNode(input, scan('users'), { on: 'user', how });
  if (random.chance(0.2))
    return joinNode(input, input, { on: 'Kind', how, many: true, prefix: 'other ' });
  const on = random.pick<Record<string, string>>([
    { shop: 'shop' },
    { user: 'user', shop: 'shop' },
    { at: 'due' },
  ]);
  return joinNode(input, scan('cutoffs'), { on, how, many: true, prefix: 'right ' });
};

const asOfJoin: Maker = (input, random, scan) => {
  const time = random.pick(['at', 'day']);
  const tolerance = random.pick([undefined, '7d', '1m']);
  const asOf = random.pick([
    { time, rightTime: 'since', inclusive: random.chance(0.5), tolerance },
    { time, validFrom: 'since', validTo: 'until' },
  ]);
  return joinNode(input, scan('versions'), {
    on: 'user',
    how: random.pick(['left', 'inner', 'semi', 'anti']),
    asOf,
  });
};

function days(random: Random, count: number): string[] {
  return random.sample(INSTANTS, count).map((instant) => instant.slice(0, 10));
}

/** The last node of a plan, by what it tests. */
const MAKERS: Readonly<Record<string, Maker>> = {
  'no cutoff': aggregating(() => undefined),
  snapshot: aggregating((random) => ({ snapshot: days(random, 1)[0] })),
  snapshots: aggregating((random) => ({ snapshots: days(random, 4) })),
  'many snapshots': aggregating(() => ({
    snapshots: { from: '2024-01-31', to: '2024-12-31', every: '9d' },
  })),
  cutoffs: aggregating((random, scan) => ({
    cutoffs: { table: scan('cutoffs'), time: random.pick(['cutoff', 'cutoff', 'due']) },
    includeCutoff: random.chance(0.4),
  })),
  'window over time': timedWindow,
  'window over rows': untimedWindow,
  group,
  join,
  'as-of join': asOfJoin,
  'lags and shifts by time': shiftedWindow,
  resample,
  'sort, distinct, limit, cross join and union': rowOrder,
};

export const PLAN_KINDS = Object.keys(MAKERS);

const WEIGHTS = valuesNode(
  [
    { name: 'kind', type: 'string' },
    { name: 'weight', type: 'float' },
  ],
  [
    ['x', 0.5],
    ["z'", null],
  ],
);

/** Steps that keep the events' columns, so that any last node can follow them. */
const PREPARATIONS: readonly Maker[] = [
  (input, random) => filterNode(input, parseExpression(random.pick(CONDITIONS))),
  (input) =>
    deriveNode(input, [{ name: 'amount', value: parseExpression('coalesce(amount, units) * 2') }]),
  (input) =>
    renameNode(input, [
      ['at', 'known'],
      ['known', 'at'],
    ]),
  (input) => dropNode(joinNode(input, WEIGHTS, { on: 'kind', how: 'full' }), ['weight']),
  (input) =>
    windowNode(input, {
      by: ['shop'],
      orderBy: ['day'],
      columns: [
        {
          name: 'units',
          operation: { kind: 'offset', of: parseExpression('units'), distance: -1 },
        },
      ],
    }),
];

/** Seeds go through the kinds of plan in turn. */
export function randomScenario(seed: number): Scenario {
  const outer = new Random(seed);
  return {
    tables: randomTables(outer),
    timeZone: outer.pick(ZONES),
    plan(scan) {
      const random = new Random(-seed - 2);
      const steps = [
        ...random.sample(PREPARATIONS, random.integer(0, 2)),
        MAKERS[PLAN_KINDS[seed % PLAN_KINDS.length]],
      ];
      return steps.reduce((input, make) => make(input, random, scan), scan('events'));
    },
  };
}
