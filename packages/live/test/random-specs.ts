// Random specs over payments, refunds and their lookups, and random rows for them.
import { defineAggregate } from '@featureloom/core';
import { AGGREGATES, AGGREGATE_NAMES } from '@featureloom/core/internal';
import type { Random } from '../../../tools/conformance/src/random.js';

const EVENT = { card: 'string', time: 'timestamp', amount: 'float' };

export const TYPES = {
  payments: {
    ...{ id: 'integer', ...EVENT, shop: 'integer', known: 'timestamp', day: 'date' },
    ...{ units: 'integer', word: 'string', flag: 'boolean' },
  },
  refunds: EVENT,
  shops: { shop: 'integer', trade: 'string', size: 'float' },
  tiers: { card: 'string', since: 'timestamp', tier: 'string' },
};

const CARDS = ['a', 'a', 'a', 'A', 'b', '', 'null', '"a",1', 'é\n\0', '😀', 'x'.repeat(3000)];
const WORDS = ['', 'A', 'a', 'ab', 'é'];
/** Month ends, a leap day, and days on which the clocks of the zones change. */
export const DAYS = [
  ...['2024-01-31', '2024-02-28', '2024-02-29', '2024-03-09', '2024-03-10', '2024-03-11'],
  ...['2024-03-30', '2024-03-31', '2024-04-01', '2024-04-06', '2024-04-07', '2024-04-30'],
];
const ZONES = ['UTC', 'America/New_York', 'Australia/Lord_Howe', 'America/Santiago'];
const WINDOWS = ['1h', '24h', '1d', '7d', '1m', '1m..2m', '1d..7d', 'mtd', 'all'];

/** Gives the first and the last value, so it tells if they do not come in order. */
export const ends = defineAggregate({
  name: 'ends',
  type: 'string',
  start: (): unknown[] => [],
  add: (values, value) => [values.at(0) ?? value, value],
  merge: (earlier, later) => (earlier.length > 0 ? [earlier[0], later[1] ?? earlier[1]] : later),
  finish: (values) => values.join(),
});

/** Few distinct times, so that ties and events exactly on an edge are common. */
function randomTime(random: Random) {
  const hours = random.chance(0.5) ? random.pick([0, 4, 5, 6, 7, 13]) : random.integer(0, 96) / 4;
  return new Date(Date.parse(random.pick(DAYS)) + hours * 3_600_000 - random.pick([0, 0, 0, 1]));
}

export function randomRow(random: Random, table: keyof typeof TYPES, id: number) {
  const orNull = (value: unknown) => (random.chance(0.08) ? null : value);
  const [card, time] = [random.pick(CARDS), randomTime(random)];
  const amount = orNull(random.integer(-400, 400) / 4);
  if (table === 'tiers') return { card, since: time, tier: orNull(random.pick(WORDS)) };
  if (table === 'refunds') return { card, time, amount };
  const shop = random.integer(1, 6);
  if (table === 'shops') return { shop, trade: orNull(random.pick(WORDS)), size: amount };
  return {
    ...{ id, card: orNull(card), time: orNull(time), amount, shop: orNull(shop) },
    known: orNull(random.chance(0.7) ? time : randomTime(random)),
    day: orNull(random.pick(DAYS)),
    units: orNull(random.integer(-2, 4)),
    word: orNull(random.pick(WORDS)),
    flag: orNull(random.chance(0.5)),
  };
}

function randomFeature(random: Random, agg: string, numbers: string[]) {
  const { takes, parameters = [] } = AGGREGATES[agg] ?? { takes: 'number' };
  const choices = {
    rows: [undefined, 'word', 'amount'],
    number: numbers,
    boolean: ['flag', 'amount > 0'],
    comparable: [...numbers, 'word', 'day', 'flag'],
  };
  const values = { p: 0.3, n: 3, halfLife: '10d', weight: 'units', with: 'units', rankBy: 'units' };
  return {
    agg,
    of: random.pick(choices[takes]),
    ...Object.fromEntries(parameters.map((name) => [name, values[name]])),
    ...(random.chance(0.25) && { where: random.pick(['flag', "word <> 'a'"]) }),
  };
}

/** What is done to the payments before they are aggregated, and what that offers. */
const PREPARATIONS = [
  {},
  { steps: [{ filter: 'coalesce(units, 0) >= 0' }, { sort: ['amount'] }] },
  { steps: [{ derive: { small: 'lower(card)', net: 'amount - 1' } }], key: 'small', number: 'net' },
  { steps: [{ join: { table: 'shops', on: 'shop' } }], number: 'size', category: 'trade' },
  { steps: [{ join: { table: 'shops', on: 'shop' } }], key: 'trade', number: 'size' },
  { steps: [{ join: { table: 'shops', on: 'shop', how: 'semi' } }] },
  {
    steps: [{ join: { table: 'tiers', on: 'card', asOf: { time: 'time', rightTime: 'since' } } }],
    category: 'tier',
  },
  { steps: [{ union: ['refunds'] }] },
  { steps: [{ distinct: { by: ['card', 'time'], keep: 'last' } }] },
  {
    steps: [
      {
        window: { by: 'card', orderBy: 'time', features: { before: { op: 'lag', of: 'amount' } } },
      },
    ],
    number: 'before',
  },
  { steps: [{ sessions: { by: 'card', time: 'time', gap: '2h', as: 'visit' } }], number: 'visit' },
  { steps: [{ join: { table: 'shops', how: 'cross', prefix: 'any_' } }], number: 'any_size' },
  { steps: [{ join: { table: 'refunded', on: 'card' } }], number: 'refunded' },
  { steps: [{ impute: { by: 'shop', columns: ['amount'] } }] },
];

/** The step's own key columns are `by`, and the asked rows have them as `asked`. */
function randomAggregate(random: Random, seed: number) {
  const { steps = [], key, number, category } = PREPARATIONS[seed % PREPARATIONS.length] as never;
  const numbers = ['amount', 'units', ...(number ? [number, number] : [])];
  // In turn, so that the seeds together have every aggregate.
  const names = [...AGGREGATE_NAMES, 'ends'];
  const chosen = random.list(7, (index) => names[(seed * 7 + index) % names.length]);
  const features = chosen.map((agg) => [`f_${agg}`, randomFeature(random, agg, numbers)]);
  const by = key
    ? [key]
    : random.pick([
        ['card'],
        ['card'],
        ['shop'],
        ['card', 'flag'],
        ...(steps.length > 0 ? [] : [[], []]),
      ]);
  const aggregate = {
    by,
    time: random.pick(['time', 'time', 'time', 'day']),
    windows: random.sample(WINDOWS, 3),
    features: {
      ...Object.fromEntries(features),
      n: { agg: 'count' },
      total: { agg: 'sum', of: 'amount' },
      each: { expr: 'total / n' },
      top: { agg: 'max', of: 'amount', multiply: false },
    },
    ...(random.chance(0.3) && { knownAt: 'known' }),
    ...((category || random.chance(0.3)) && { categories: { [category ?? 'word']: { top: 2 } } }),
  };
  return { steps, aggregate, asked: key ? [key === 'small' ? 'card' : 'word'] : by };
}

export type Shape = 'own cutoffs' | 'table of cutoffs' | 'snapshot' | 'snapshots';
const SHAPES: Shape[] = ['own cutoffs', 'table of cutoffs', 'own cutoffs', 'snapshot', 'snapshots'];

/** `batch` reads its cutoffs from the table "asked", where `spec` may read them from the payments. */
export function randomSpec(random: Random, seed: number) {
  const shape = SHAPES[seed % SHAPES.length];
  const { steps, aggregate, asked } = randomAggregate(random, seed);
  const hasKey = random.chance(0.7);
  const tables = {
    payments: { types: TYPES.payments, ...(hasKey && { key: 'id' }) },
    refunds: { types: TYPES.refunds },
    shops: { types: TYPES.shops, key: 'shop' },
    tiers: { types: TYPES.tiers, key: ['card', 'since'] },
    asked: { types: TYPES.payments },
    refunded: {
      input: 'refunds',
      steps: [{ aggregate: { by: 'card', features: { refunded: { agg: 'sum', of: 'amount' } } } }],
    },
    events: { input: 'payments', steps },
  };
  const timeZone = random.pick(ZONES);
  const after = [
    { impute: { columns: ['top'] } },
    {
      transform: [
        { op: 'zScore', of: 'top', as: 'z' },
        { op: 'targetEncode', of: 'top', as: 'encoded', label: 'later' },
      ],
    },
  ];
  const labels = { later: { agg: 'count', horizon: '1d' } };
  if (shape === 'snapshot' || shape === 'snapshots') {
    const day = shape === 'snapshot' ? { snapshot: DAYS[9] } : { snapshots: DAYS.slice(8, 10) };
    const features = { returned: { agg: 'sum', of: 'amount' } };
    const returns = {
      input: 'refunds',
      steps: [{ aggregate: { by: 'card', time: 'time', ...day, windows: ['7d'], features } }],
    };
    const on = shape === 'snapshot' ? ['card'] : ['card', 'snapshot'];
    const joins = aggregate.by.includes('card') ? [{ join: { table: 'returns', on } }] : [];
    const own = [{ aggregate: { ...aggregate, ...day, labels } }, ...joins, ...after];
    const spec = { timeZone, tables: { ...tables, returns }, input: 'events', steps: own };
    return { shape, spec, batch: spec, by: aggregate.by };
  }
  const cutoffs = { time: 'time', by: asked };
  const options = { ...aggregate, labels, includeCutoff: random.chance(0.3) };
  if (shape === 'table of cutoffs') {
    const own = [{ aggregate: { ...options, cutoffs: { ...cutoffs, table: 'asked' } } }, ...after];
    const spec = { timeZone, tables, input: 'events', steps: own };
    return { shape, spec, batch: spec, by: aggregate.by };
  }
  const own = [
    { filter: 'coalesce(units, 0) <> 4' },
    { aggregate: { ...options, events: 'events', cutoffs } },
    { join: { table: 'shops', on: 'shop', prefix: 'shop_' } },
    { join: { table: 'tiers', on: 'card', asOf: { time: 'time', rightTime: 'since' } } },
    ...after,
  ];
  const spec = { timeZone, tables, input: 'payments', steps: own };
  return { shape, spec, batch: { ...spec, input: 'asked' }, by: aggregate.by };
}
