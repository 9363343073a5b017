// Definitions for every entrance, and what the oracle makes of them. It shares no code with the engines.
import { aggregate } from '../../src/oracle.js';
import { instantOf, step, windowTest } from '../../../../packages/engine/test/oracle/calendar.js';
import { Random } from '../../src/random.js';

const DAY = 86_400_000;
const random = new Random(14);
const isoOf = (wall) => new Date(wall).toISOString().slice(0, 19);

/** `at` is wall time, and `day` its date. The last day is 30 April. */
export const EVENTS = random.list(90, (row) => {
  const wall =
    Date.UTC(2024, 0, 1) + Math.round((row * 120) / 89) * DAY + random.integer(4, 23) * 3_600_000;
  return {
    id: random.pick(['a', 'b', 'c']),
    at: isoOf(wall),
    day: isoOf(wall).slice(0, 10),
    aisle: random.pick(['grocery', 'produce']),
    amount: random.chance(0.1) ? null : random.integer(1, 400) / 4 + 0.125,
  };
});

const spend = { agg: 'sum', of: 'amount' };
const statistics = [
  'count',
  'sum',
  'mean',
  'max',
  'stddev',
  'median',
  'last',
  'slope',
  'daysSinceLast',
];
const atMarch = { time: 'at', snapshot: '2024-03-31' };

/** `before` is a window step that comes first. `warnings` are the codes that every entrance must give. */
export const DEFINITIONS = {
  'windows and categories over a clock change': {
    timeZone: 'America/New_York',
    options: atMarch,
    features: Object.fromEntries(statistics.map((agg) => [agg, { agg, of: 'amount' }])),
    windows: ['1m', '1m..3m'],
    aisles: ['grocery', 'produce'],
    warnings: [],
  },
  'a label on days that ends with the last day': {
    options: {
      time: 'day',
      snapshot: '2024-03-31',
      labels: { next: { ...spend, horizon: '30d' } },
    },
    features: { spend },
    warnings: [],
  },
  'a label past the last day, and a misspelt category': {
    options: {
      time: 'day',
      snapshot: '2024-03-31',
      labels: { next: { ...spend, horizon: '31d' } },
    },
    features: { spend },
    aisles: ['grocary'],
    warnings: ['ABSENT_CATEGORY', 'INCOMPLETE_HORIZON'],
  },
  'the sum of a lead': {
    before: { by: ['id'], orderBy: 'at', features: { following: { op: 'lead', of: 'amount' } } },
    options: atMarch,
    features: { peek: { agg: 'sum', of: 'following' } },
    warnings: ['POSSIBLE_LEAK'],
  },
  'a snapshot before all events': {
    options: { time: 'at', snapshot: '2023-03-31' },
    features: { spend },
    warnings: ['NO_ROWS'],
  },
};

/** The columns' names and types, and the rows, by the textbook. */
export function expectedOf({ timeZone = 'UTC', options, features, windows, aisles = [] }) {
  const instant = (text) => instantOf(Date.parse(`${text.padEnd(19, 'T00:00:00')}Z`), timeZone);
  const cutoff = step(instant(options.snapshot), '1d', 1, timeZone);
  const columns = Object.entries(features).flatMap(([name, feature]) =>
    (windows ?? [undefined]).flatMap((window) =>
      [undefined, ...aisles].map((aisle) => ({
        ...feature,
        name: [name, window?.replace('..', '_'), aisle && `aisle_${aisle}`]
          .filter(Boolean)
          .join('_'),
        window: window ?? 'all',
        aisle,
      })),
    ),
  );
  for (const [name, label] of Object.entries(options.labels ?? {}))
    columns.push({ ...label, name, window: `+${label.horizon}` });
  const rows = ['a', 'b', 'c'].flatMap((id) => {
    const own = EVENTS.filter((event) => event.id === id).map((event, row, all) => ({
      ...event,
      time: instant(event[options.time]),
      following: all[row + 1]?.amount ?? null,
    }));
    const cells = columns.map(({ agg, of, window, aisle }) => {
      const holds = windowTest(window, cutoff, timeZone, false);
      const seen = own.filter((event) => holds(event.time) && (!aisle || event.aisle === aisle));
      return aggregate(
        agg,
        seen.map((event) => ({ time: event.time, value: event[of] })),
        { now: cutoff },
      );
    });
    return own.some(({ time }) => time < cutoff) ? [[id, ...cells]] : [];
  });
  const fields = columns.map(({ name, agg }) => ({
    name,
    type: agg === 'count' ? 'integer' : 'float',
  }));
  return { schema: [{ name: 'id', type: 'string' }, ...fields], rows };
}
