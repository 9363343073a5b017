import {
  aggregateNode,
  horizonWindow,
  parseDuration,
  parseExpression,
  parseWindow,
} from '@featureloom/core/internal';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MERGEABLE_AGGREGATES } from '../src/reduce/mergeable-aggregates.js';
import { Plans } from './plans.js';
import { BY_AGE, aggregate, compare } from '../../../tools/conformance/src/oracle.js';
import * as any from './oracle/arbitraries.js';
import { instantOf, windowTest } from './oracle/calendar.js';

const PAST = [
  'all',
  '30min',
  '12h',
  '24h',
  '1d',
  '1w',
  '30d',
  '1m',
  '2m',
  '1q',
  '1y',
  '1m..2m',
  '1d..1m',
  '30d..1m',
  'mtd',
  'qtd',
  'ytd',
];
const FUTURE = ['+1d', '+1m', '+12h'];

const categories = fc.constantFrom(
  [],
  [],
  [{ column: 'word', value: 'a' }],
  [{ column: 'word', value: null }],
  [{ column: 'units', value: 1 }],
  [
    { column: 'flag', value: true },
    { column: 'word', value: 'A' },
  ],
);

/** Aggregates times windows times categories. Keeping to those that merge in any order changes the method. */
function measureLists(windows) {
  return fc
    .record({
      aggregations: any.aggregations,
      windows: fc.uniqueArray(fc.constantFrom(...windows), { minLength: 1, maxLength: 4 }),
      categories: fc.array(categories, { minLength: 1, maxLength: 2 }),
      where: fc.boolean(),
      holistic: fc.boolean(),
    })
    .map(({ aggregations, windows, categories, where, holistic }) =>
      aggregations
        .filter(({ agg }) => holistic || agg in MERGEABLE_AGGREGATES)
        .flatMap((aggregation) =>
          windows.flatMap((window) =>
            categories.map((split) => ({ ...aggregation, where, window, split })),
          ),
        ),
    );
}

function run({ events, measures, timeZone, cutoffs, asksItself, ...options }) {
  const plans = new Plans(timeZone);
  const asked = cutoffs && plans.scan(any.tableOf(cutoffs, { key: 'string', at: 'timestamp' }));
  const own = plans.scan(any.tableOf(events, any.EVENT_TYPES));
  const node = aggregateNode(own, {
    by: ['key'],
    time: 'time',
    ...options,
    ...(asked && { cutoffs: { table: asked, time: 'at' } }),
    ...(asksItself && { cutoffs: { table: own, time: 'time' } }),
    measures: measures.map(({ where, window, split, ...aggregation }, index) => ({
      name: `m${index}`,
      aggregation: {
        ...any.lowered(aggregation),
        where: where ? parseExpression('units > 0') : undefined,
      },
      window: window.startsWith('+')
        ? horizonWindow(parseDuration(window.slice(1)))
        : parseWindow(window).window,
      categories: split,
    })),
  });
  return plans.run(node);
}

/** Holds a result to the oracle. Each of `rows` has the key and the cutoff of a row of the result. */
function check(result, rows, { events, measures, timeZone, knownAt, includeCutoff }) {
  any.expectColumn(
    result,
    'key',
    rows.map(({ key }) => key),
  );
  const eventsOf = new Map();
  const select = (window) => (row) => {
    if (row.isEmpty) return [];
    const own = events.filter(({ key }) => key === row.key);
    if (row.at === undefined) return own;
    const holds = windowTest(window, row.at, timeZone, includeCutoff);
    const isKnown = ({ known }) =>
      known !== null && (includeCutoff ? known <= row.at : known < row.at);
    const mustBeKnown = knownAt && !window.startsWith('+');
    return own.filter(
      (event) => event.time !== null && holds(event.time) && (!mustBeKnown || isKnown(event)),
    );
  };
  measures.forEach((measure, index) => {
    const { agg, where, window, split } = measure;
    if (!eventsOf.has(window)) eventsOf.set(window, rows.map(select(window)));
    const expected = eventsOf.get(window).map((inWindow, row) => {
      const counted = inWindow
        .filter(
          (event) =>
            (!where || event.units > 0) &&
            split.every(({ column, value }) => event[column] === value),
        )
        .map((event) => any.eventFor(measure, event));
      return aggregate(agg, counted, { ...measure, now: rows[row].at });
    });
    any.expectColumn(result, `m${index}`, expected, JSON.stringify(measure));
  });
}

const sortedKeys = (events) =>
  [...new Set(events.map(({ key }) => key))].sort(
    (left, right) => (left === null) - (right === null) || compare(left, right),
  );

const endOfDay = (day, timeZone) => instantOf(Date.parse(day) + 86_400_000, timeZone);

const common = {
  events: any.eventLists,
  measures: measureLists([...PAST, ...FUTURE]),
  timeZone: any.zones,
  knownAt: fc.constantFrom(undefined, 'known'),
};
const cutoffLists = fc.array(fc.record({ key: any.keys, at: any.nullable(any.times) }), {
  maxLength: 25,
  size: 'max',
});

function holds(arbitraries, check, numRuns = 120) {
  fc.assert(fc.property(fc.record(arbitraries), check), {
    seed: 20240229,
    numRuns,
    endOnFailure: true,
  });
}

describe('every aggregate equals the brute-force oracle', () => {
  test('without a cutoff', () => {
    const measures = measureLists(['all']).map((list) =>
      list.filter(({ agg }) => !BY_AGE.test(agg)),
    );
    holds({ events: any.eventLists, measures }, (given) => {
      check(
        run(given),
        sortedKeys(given.events).map((key) => ({ key })),
        given,
      );
    });
  });

  test('at one or more snapshots', () => {
    const snapshots = fc.uniqueArray(fc.constantFrom(...any.DAYS), { minLength: 1, maxLength: 3 });
    holds(
      { ...common, snapshots },
      (given) => {
        const { events, knownAt, timeZone } = given;
        const isBefore = (time, at) => time !== null && time < at;
        const rows = sortedKeys(events)
          .flatMap((key) =>
            given.snapshots.toSorted().map((day) => ({ key, day, at: endOfDay(day, timeZone) })),
          )
          .filter(({ key, at }) =>
            events.some(
              (event) =>
                event.key === key &&
                isBefore(event.time, at) &&
                (!knownAt || isBefore(event.known, at)),
            ),
          );
        const result = run(given);
        any.expectColumn(
          result,
          'snapshot',
          rows.map(({ day }) => Date.parse(day)),
        );
        check(result, rows, given);
      },
      200,
    );
  });

  test('at a table of cutoffs', () => {
    holds(
      { ...common, cutoffs: cutoffLists, includeCutoff: fc.boolean() },
      (given) => {
        const rows = given.cutoffs.map((row) => ({
          ...row,
          isEmpty: row.key === null || row.at === null,
        }));
        check(run(given), rows, given);
      },
      200,
    );
  });

  test('at the time of each event', () => {
    const events = common.events.map((list) =>
      list.filter(({ key, time }) => key !== null && time !== null),
    );
    const { measures, timeZone } = common;
    holds(
      { events, measures, timeZone, includeCutoff: fc.boolean() },
      (given) => {
        const rows = given.events.map(({ key, time }) => ({ key, at: time }));
        check(run({ ...given, asksItself: true }), rows, given);
      },
      40,
    );
  });
});

describe('point-in-time results', () => {
  const past = { ...common, measures: measureLists(PAST) };

  test('do not change with events at or after the cutoff', () => {
    holds(
      { ...past, at: any.times, others: any.eventLists },
      ({ at, others, ...given }) => {
        const isLater = ({ time }) => time !== null && time >= at;
        const changed = [
          ...given.events.filter((event) => !isLater(event)),
          ...others.filter(isLater),
        ];
        const cutoffs = ['a', 'b', 'c'].flatMap((key) => [
          { key, at },
          { key, at: Date.parse('2025-01-01') },
        ]);
        const [before, after] = [given.events, changed].map((events) =>
          run({ ...given, events, cutoffs }),
        );
        for (const name of before.columnNames().slice(2)) {
          const laterRows = after.array(name);
          any.expectColumn(
            after,
            name,
            before.array(name).map((value, row) => (row % 2 ? laterRows[row] : value)),
          );
        }
      },
      60,
    );
  });

  test('are the same for a snapshot and for cutoffs at its end', () => {
    holds(
      { ...common, snapshot: fc.constantFrom(...any.DAYS) },
      ({ snapshot, ...given }) => {
        const keyed = { ...given, events: given.events.filter(({ key }) => key !== null) };
        const expected = run({ ...keyed, snapshot });
        const at = endOfDay(snapshot, given.timeZone);
        const result = run({
          ...keyed,
          cutoffs: expected.array('key').map((key) => ({ key, at })),
        });
        expect(result.numCols()).toBe(expected.numCols() + 1);
        for (const name of expected.columnNames())
          any.expectColumn(result, name, expected.array(name));
      },
      60,
    );
  });
});
