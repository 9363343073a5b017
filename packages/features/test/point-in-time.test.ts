import { join } from '@featureloom/engine';
import { from } from 'arquero';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FeatureFactory, FeatureSet, appendFeatures } from '../src/index.js';
import { categories, column, rows, sales, spend, warningsOf, windows } from './fixtures.js';

const spendIn = (...list) => new FeatureSet({ spend }).multiply(windows(...list));
const eventsOf = (...cells) => rows(['at', 'amount'], ...cells);
const at = (...times) => ({ table: rows(['on'], ...times.map((time) => [time])), time: 'on' });

describe('cutoffs', () => {
  test('an event at the cutoff is seen only with includeCutoff', () => {
    const events = eventsOf(
      ['2024-03-01', 1],
      ['2024-03-07T23:59:59.999', 10],
      ['2024-03-08', 100],
    );
    const sums = [false, true].map((includeCutoff) => {
      const options = { time: 'at', cutoffs: at('2024-03-08'), includeCutoff };
      return appendFeatures(events, [], spendIn('7d'), options).get('spend_7d', 0);
    });
    expect(sums).toEqual([11, 110]);
  });

  test('an event is hidden until it is recorded', () => {
    const events = rows(
      ['at', 'known', 'amount'],
      ['2024-01-01', '2024-01-01', 1],
      ['2024-01-02', '2024-01-10', 10],
    );
    const options = { time: 'at', knownAt: 'known', cutoffs: at('2024-01-05', '2024-01-11') };
    expect(column(appendFeatures(events, [], { spend }, options), 'spend')).toEqual([1, 11]);
  });

  test('calendar windows follow the time zone', () => {
    const events = eventsOf(['2024-03-10T07:29Z', 1], ['2024-03-10T07:30Z', 10]);
    const options = { time: 'at', cutoffs: at('2024-03-11 02:30'), timeZone: 'America/New_York' };
    const [result] = appendFeatures(events, [], spendIn('1d', '24h'), options).objects();
    expect(result).toMatchObject({ spend_1d: 10, spend_24h: 11 });
  });

  test('repeated cutoffs stay, in order, and two event tables do not fan out', () => {
    const table = rows(
      ['id', 'on', 'y'],
      ['b', '2024-04-01', 0],
      ['a', '2024-04-01', 0],
      ['a', '2024-04-01', 1],
      ['c', '2024-04-01', 1],
    );
    const returns = rows(['buyer', 'at', 'amount'], ['a', '2024-03-01', 2], ['a', '2024-03-02', 3]);
    const first = appendFeatures(
      sales,
      'id',
      { spend },
      { time: 'at', cutoffs: { table, time: 'on' } },
    );
    const features = { refund: spend, kept: { expr: 'spend - refund' } };
    const cutoffs = { table: first, time: 'on', by: ['id'] };
    const both = appendFeatures(returns, 'buyer', features, { time: 'at', cutoffs });
    expect(both.objects().map(Object.values)).toEqual([
      ['b', '2024-04-01', 0, 0, 0, 0],
      ['a', '2024-04-01', 0, 24, 5, 19],
      ['a', '2024-04-01', 1, 24, 5, 19],
      ['c', '2024-04-01', 1, 0, 0, 0],
    ]);
  });

  test('a dimension is read as it was at the cutoff', () => {
    const plans = rows(
      ['from', 'to', 'plan'],
      ['2024-01-01', '2024-02-01', 'A'],
      ['2024-03-01', null, 'B'],
    );
    const { table } = at('2024-01-15', '2024-02-15', '2024-03-02');
    const joined = join(table, plans, { asOf: { time: 'on', validFrom: 'from', validTo: 'to' } });
    const cutoffs = { table: joined, time: 'on' };
    const result = appendFeatures(sales, [], { spend }, { time: 'at', cutoffs });
    expect(column(result, 'plan')).toEqual(['A', null, 'B']);
  });

  test('later events change neither a feature nor the columns', () => {
    const event = (min, max) =>
      fc.record({
        id: fc.constantFrom('a', 'b'),
        at: fc.integer({ min, max }).map((day) => new Date(Date.UTC(2024, 2, 31 + day))),
        amount: fc.integer({ min: -9, max: 9 }),
        shop: fc.constantFrom('x', 'X', 'y', 'z'),
      });
    const set = new FeatureSet({
      spend,
      typical: { agg: 'median', of: 'amount' },
      gap: { expr: 'spend - typical' },
      recency: { agg: 'daysSinceLast', multiply: false },
    })
      .multiply(windows('7d', '1m..2m', 'qtd'))
      .multiply(categories({ shop: { top: 2 } }));
    const compute = (events) =>
      appendFeatures(from(events), 'id', set, { time: 'at', snapshot: '2024-03-31' }).objects();
    const histories = [fc.array(event(-90, 0), { minLength: 1 }), fc.array(event(1, 9))];
    fc.assert(
      fc.property(...histories, (past, future) => {
        expect(compute([...future, ...past])).toEqual(compute(past));
      }),
      { seed: 7, numRuns: 30 },
    );
  });
});

describe('labels', () => {
  const labels = {
    orders: { agg: 'count', horizon: '1m', temporary: true },
    churned: { expr: 'orders = 0' },
    next: { ...spend, horizon: '1m' },
  };
  const options = { time: 'at', snapshots: ['2024-01-31', '2024-02-29'], labels };

  test('see the horizon after each cutoff, and scoring leaves them out', () => {
    const ff = new FeatureFactory(options);
    const trained = ff.appendFeatures(sales, 'id', { spend });
    expect(trained.columnNames()).toEqual(['id', 'snapshot', 'spend', 'churned', 'next']);
    expect(column(trained, 'churned')).toEqual([true, false, true]);
    expect(column(trained, 'next')).toEqual([0, 14, 0]);
    const state = ff.fit(sales, 'id', { spend });
    const scored = ff.transform(sales, 'id', { spend }, state, { snapshot: '2024-04-30' });
    expect(scored.columnNames()).toEqual(['id', 'spend']);
  });

  test('a horizon past the last event draws a warning', () => {
    const warningsAt = (snapshot) =>
      warningsOf((onWarning) => {
        const own = { time: 'at', snapshot, labels: { next: labels.next }, onWarning };
        appendFeatures(sales, 'id', { spend }, own);
      });
    // The last event is on 2 April, a day that counts whole.
    expect(warningsAt('2024-03-02')).toEqual([]);
    expect(warningsAt('2024-03-03')).toMatchObject([
      { code: 'INCOMPLETE_HORIZON', message: expect.stringMatching(/"next" runs to 2024-04-04/) },
    ]);
  });

  test.each([
    [{ peek: { expr: 'next + 1' } }, labels, /label "next" is used in feature "peek"/],
    [{ peek: { expr: 'churned' } }, labels, /no feature may refer to it/],
    [{ next: { ...spend, multiply: false } }, labels, /Two different features are named "next"/],
    [{ spend, churned: { expr: 'orders = 0', multiply: false } }, labels, /"churned"/],
    [{ spend }, { next: spend }, /no "horizon" in label "next"/],
    [{ spend }, { next: { ...spend, horizon: 'soon' } }, /"soon" is not a valid duration/],
  ])('misuse is refused, case %#', (features, own, message) => {
    expect(() => appendFeatures(sales, 'id', features, { ...options, labels: own })).toThrow(
      message,
    );
  });
});

test('a misspelt option is refused, not ignored', () => {
  const options = { time: 'at', snapshotDate: '2024-01-31' };
  expect(() => appendFeatures(sales, 'id', { spend }, options)).toThrow(/option "snapshotDate"/);
});
