import { derive } from '@featureloom/engine';
import { from, table } from 'arquero';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  fitMilestones,
  getCountEventsWithinMilestonesFeatures,
  getCountsSumsValuesWithinMilestonesFeatures,
  getRatioFeatures,
  milestones,
} from '../src/index.js';

const valuesOf = (result) => result.objects().map(Object.values);

// The times and amounts of the example in the Spark feature engineering toolkit.
const cards = from(
  [
    ['b', '2019-01-01T09:01:25', 1500, 'atm', 'withdrawal'],
    ['a', '2019-02-01T01:08:23', 1207.1, 'home', 'payment'],
    ['b', '2019-01-03T07:01:21', 200, 'atm', 'withdrawal'],
    ['b', '2019-04-01T01:06:19', 0, 'atm', 'balance'],
    ['a', '2019-01-05T05:01:17', 500, 'atm', 'withdrawal'],
    ['a', '2019-06-01T01:04:15', 299, 'abroad', 'payment'],
    ['a', '2019-01-07T03:01:13', 0, 'home', 'pin'],
  ].map(([client, at, amount, place, kind]) => ({ client, at, amount, place, kind })),
);

describe("the toolkit's example", () => {
  const events = derive(cards, { basedt: "'2019-07-01'", pivot: "concat_ws('_', place, kind)" });
  const counts = [
    ['a', 'abroad_payment', 1, 1, 1],
    ['a', 'atm_withdrawal', 0, 0, 1],
    ['a', 'home_payment', 0, 0, 1],
    ['a', 'home_pin', 0, 0, 1],
    ['b', 'atm_balance', 0, 1, 1],
    ['b', 'atm_withdrawal', 0, 0, 2],
  ];

  test('counts', () => {
    const result = getCountEventsWithinMilestonesFeatures(
      ...[events, 'at', 'basedt', 'client', 'pivot', '', [1, 3, 6]],
    );
    expect(result.columnNames()).toEqual(['client', 'pivot', 'nb_1m', 'nb_3m', 'nb_6m']);
    expect(valuesOf(result)).toEqual(counts);
  });

  test('counts with sums', () => {
    const result = getCountsSumsValuesWithinMilestonesFeatures(
      ...[events, 'at', 'basedt', 'amount', 'client', 'pivot', 'mt', [1, 3, 6]],
    );
    expect(result.columnNames().slice(2).join(' ')).toBe(
      'nb_mt_1m nb_mt_3m nb_mt_6m sum_mt_1m sum_mt_3m sum_mt_6m',
    );
    const sums = [
      [299, 299, 299],
      [0, 0, 500],
      [0, 0, 1207.1],
      [0, 0, 0],
      [0, 0, 0],
      [0, 0, 1700],
    ];
    expect(valuesOf(result)).toEqual(counts.map((row, index) => [...row, ...sums[index]]));
  });

  test('ratios', () => {
    const result = getRatioFeatures(events, 'at', 'basedt', 'amount', 'client', 'pivot', [
      [1, 6, 6, 12],
    ]);
    const printed = [0, 6.2166061010848646, 7.096804156525518, 0, 0, 5.303304908059076];
    expect([...result.array('ratio_1_6_6_12')]).toEqual(printed.map((y) => expect.closeTo(y, 12)));
  });
});

test('a fixed base date and one per row agree with the definition, at month ends too', () => {
  const DAY = 86_400_000;
  const plusMonths = (date, months) => {
    const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
    return Math.min(Date.UTC(year, month, date.getUTCDate()), Date.UTC(year, month + 1, 0));
  };
  const nearMonthEnd = fc
    .tuple(fc.integer({ min: 0, max: 7 }), fc.integer({ min: -3, max: 2 }))
    .map(([month, day]) => Date.UTC(2024, month, day));
  const event = fc.record({
    id: fc.constantFrom('a', 'b'),
    at: fc
      .tuple(nearMonthEnd, fc.constantFrom(0, DAY - 1))
      .map(([day, time]) => new Date(day + time)),
    amount: fc.integer({ min: 0, max: 9 }),
  });
  const property = fc.property(
    fc.array(event, { minLength: 1, size: 'medium' }),
    nearMonthEnd,
    (events, base) => {
      const expected = [...new Set(events.map(({ id }) => id))].sort().map((id) => {
        const own = events.filter((each) => each.id === id && each.at < base);
        const sum = (some) => some.reduce((total, { amount }) => total + amount, 0);
        const within = [1, 3].map((n) => own.filter(({ at }) => plusMonths(at, n) >= base));
        const interval = (a, b) =>
          sum(own.filter(({ at }) => plusMonths(at, a) < base && base < plusMonths(at, b)));
        const ratio = expect.closeTo(Math.log((interval(0, 1) + 1) / (interval(1, 4) + 1)), 10);
        return [id, ...within.map(({ length }) => length), ...within.map(sum), ratio];
      });
      const baseDate = new Date(base);
      const rows = from(events.map((each) => ({ ...each, baseDate })));
      const options = {
        by: 'id',
        time: 'at',
        value: 'amount',
        months: [1, 3],
        ratios: [[0, 1, 1, 4]],
      };
      expect(valuesOf(milestones(rows, { ...options, baseDate }))).toEqual(expected);
      expect(valuesOf(milestones(rows, { ...options, baseDateColumn: 'baseDate' }))).toEqual(
        expected,
      );
    },
  );
  fc.assert(property, { seed: 11, numRuns: 80 });
});

test('each row may have its own base date, or none', () => {
  const events = table({
    id: ['a', 'b', 'c'],
    at: ['2024-01-15', '2024-01-15', '2024-01-15'],
    base: ['2024-02-15', '2024-02-16', null],
  });
  const result = milestones(events, { by: 'id', time: 'at', baseDateColumn: 'base', months: [1] });
  expect([...result.array('nb_1m')]).toEqual([1, 0, 0]);
});

const wide = { by: 'client', time: 'at', pivot: 'place', months: [6], wide: true };

test('wide gives one row per key, and scoring gives the columns of the fit', () => {
  const options = { ...wide, baseDate: '2019-07-01', value: 'amount', ratios: [[0, 3, 3, 6]] };
  const result = milestones(cards, options);
  expect(result.numCols()).toBe(1 + 3 * 3);
  expect(result.objects()).toMatchObject([
    {
      client: 'a',
      home_nb_6m: 2,
      atm_sum_6m: 500,
      abroad_ratio_0_3_3_6: expect.closeTo(Math.log(300)),
    },
    { client: 'b', home_nb_6m: 0, atm_sum_6m: 1700, abroad_ratio_0_3_3_6: 0 },
  ]);
  const state = JSON.parse(JSON.stringify(fitMilestones(cards, options)));
  const scored = milestones(derive(cards, { place: "'moon'" }), { ...options, state });
  expect(scored.columnNames()).toEqual(result.columnNames());
});

test('snapshots give rows only for what was seen by then, and take labels', () => {
  const result = milestones(cards, {
    ...{ by: 'client', time: 'at', pivot: 'place', months: [1] },
    snapshots: ['2019-01-04', '2019-02-28'],
    labels: { next: { agg: 'count', horizon: '2m' } },
  });
  expect(valuesOf(result.select('client', 'pivot', 'nb_1m', 'next'))).toEqual([
    ['a', 'atm', 0, 0],
    ['a', 'home', 1, 0],
    ['b', 'atm', 2, 0],
    ['b', 'atm', 0, 1],
  ]);
});

test('cutoffs keep their rows', () => {
  const asked = table({ client: ['b', 'a', 'b'], on: ['2019-01-02', '2019-03-01', '2019-01-02'] });
  expect(milestones(cards, { ...wide, cutoffs: { table: asked, time: 'on' } }).objects()).toEqual([
    { client: 'b', on: '2019-01-02', atm_nb_6m: 1, home_nb_6m: 0 },
    { client: 'a', on: '2019-03-01', atm_nb_6m: 1, home_nb_6m: 2 },
    { client: 'b', on: '2019-01-02', atm_nb_6m: 1, home_nb_6m: 0 },
  ]);
});

test.each([
  [{ baseDate: undefined }, /no base date/],
  [{ baseDate: '2019-02-30' }, /not a date in "baseDate"/],
  [{ baseDateColumn: 'at' }, /Both "baseDate" and "baseDateColumn"/],
  [{ months: [] }, /no milestone/],
  [{ months: [1.5] }, /"months" is 1.5/],
  [{ ratios: [[1, 6, 6, 12]] }, /"value"/],
  [{ ratios: [[6, 1, 6, 12]], value: 'amount' }, /not two intervals/],
  [{ value: 'place' }, /is text in "value"/],
  [{ pivot: ['plaec'] }, /Did you mean "place"/],
  [{ wide: true }, /no "pivot"/],
  [{ knownAt: 'at' }, /Use "snapshot"/],
  [{ month: [1] }, /Did you mean "months"/],
])('refuses bad options, case %#', (changes, message) => {
  const options = { by: 'client', time: 'at', baseDate: '2019-07-01', months: [1], ...changes };
  expect(() => milestones(cards, options)).toThrow(message);
});

test('a null pivot has columns of its own in a wide table', () => {
  const events = table({ at: ['2024-01-05', '2024-01-06'], kind: ['a', null] });
  const options = { time: 'at', baseDate: '2024-02-01', pivot: 'kind', months: [1], wide: true };
  expect(milestones(events, options).objects()).toEqual([{ null_nb_1m: 1, a_nb_1m: 1 }]);
});

test('a cutoff at the base date gives its values, whatever comes later', () => {
  const day = (offset) => new Date(Date.UTC(2024, 2, 31 + offset));
  const events = (min, max) =>
    fc.array(fc.record({ at: fc.integer({ min, max }).map(day), x: fc.nat(9) }), { minLength: 1 });
  const options = { time: 'at', value: 'x', months: [1, 2], ratios: [[0, 1, 1, 3]] };
  const cutoffs = { table: table({ asked: ['2024-03-31'] }), time: 'asked' };
  const property = fc.property(events(-95, -1), events(0, 5), (past, future) => {
    const expected = milestones(from(past), { ...options, baseDate: '2024-03-31' }).object();
    for (const cutoff of [{ cutoffs }, { snapshot: '2024-03-30' }]) {
      const all = from([...future, ...past]);
      expect(milestones(all, { ...options, ...cutoff }).object()).toMatchObject(expected);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});
