import { column, windowNode } from '@featureloom/core/internal';
import { decomposeNode } from '@featureloom/timeseries/internal';
import { derive, filter, join, rename, withTypes } from '@featureloom/engine';
import { computeFrom } from '@featureloom/engine/internal';
import { expect, test } from 'vitest';
import { appendFeatures } from '../src/index.js';
import { endOfMarch, rows, sales as untyped, spend, warningsOf } from './fixtures.js';

const sales = withTypes(untyped, { at: 'date' });
const amount = column('amount');
const lead = { kind: 'offset', of: amount, distance: 1 };
const lag = { kind: 'offset', of: amount, distance: -1 };
const rolling = { kind: 'rolling', aggregation: { agg: 'sum', of: amount } };
const group = { kind: 'group', aggregation: { agg: 'mean', of: amount } };

function step(table, build) {
  return computeFrom(table, { onWarning: () => {} }, build);
}

const withWindow = (operation, options, events = sales) =>
  step(events, (input) => {
    const columns = [{ name: 'extra', operation }];
    return windowNode(input, { by: ['id'], orderBy: ['at'], ...options, columns });
  });

const features = { spend, total: { agg: 'sum', of: 'extra' }, half: { expr: 'total / 2' } };

const leaksIn = (events, own = features, options = endOfMarch) =>
  warningsOf((onWarning) => appendFeatures(events, 'id', own, { ...options, onWarning }))
    .filter(({ code }) => code === 'POSSIBLE_LEAK')
    .map(({ message }) => message);

test.each([
  ['a lead', lead, {}, 'is read from a later row'],
  ['a lag in descending order', lag, { descending: true }, 'is read from a later row'],
  ['a descending frame', rolling, { descending: true }, 'runs backwards in time'],
  ['a group mean', group, {}, 'is a statistic of its whole group'],
  ['a percent rank', { kind: 'ranking', ranking: 'percentRank' }, {}, 'is a statistic'],
  ['an order that is not time', rolling, { orderBy: ['units'] }, 'reads other rows'],
])('%s is reported for the features that it feeds', (_, operation, options, reason) => {
  expect(leaksIn(withWindow(operation, options))).toEqual([
    expect.stringContaining(`Features "total", "half" may see past the cutoff: "extra" ${reason}`),
  ]);
});

test.each([
  ['a lag', lag, {}],
  ['a running sum', rolling, {}],
  ['a lead in descending order', lead, { descending: true }],
  ['a group at one moment', group, { by: ['at'] }],
])('%s is no leak', (_, operation, options) => {
  expect(leaksIn(withWindow(operation, options))).toEqual([]);
});

test('a leak is followed through derive, rename and filter, until it is replaced', () => {
  const leaky = withWindow(lead);
  const moved = rename(derive(leaky, { twice: 'extra * 2' }), { twice: 'later', at: 'day' });
  const options = { ...endOfMarch, time: 'day' };
  expect(leaksIn(moved, { f: { agg: 'max', of: 'later' } }, options)).toHaveLength(1);
  expect(leaksIn(filter(leaky, 'extra > 0'), { spend })[0]).toMatch(/^Feature "spend"/);
  expect(leaksIn(derive(leaky, { extra: 'amount' }))).toEqual([]);
});

test('without a cutoff, or in a label, the future is allowed', () => {
  expect(leaksIn(withWindow(lead), features, {})).toEqual([]);
  const labels = { next: { agg: 'sum', of: 'extra', horizon: '1d' } };
  expect(leaksIn(withWindow(lead), { spend }, { ...endOfMarch, labels })).toEqual([]);
});

test('an aggregate that is joined back leaks unless it ends in time', () => {
  const joinedBack = (by, options) =>
    join(sales, appendFeatures(sales, by, { extra: spend }, options), { on: by });
  expect(leaksIn(joinedBack(['shop']))[0]).toMatch(/"extra" is an aggregate over all time/);
  const later = { time: 'at', snapshot: '2024-04-30' };
  expect(leaksIn(joinedBack(['shop'], later))[0]).toMatch(/a later snapshot/);
  expect(leaksIn(joinedBack(['shop'], endOfMarch))).toEqual([]);
  expect(leaksIn(joinedBack(['shop', 'at']))).toEqual([]);
});

test('events that are rolled up by day first are no leak', () => {
  const daily = appendFeatures(sales, ['id', 'at'], { amount: spend, extra: { agg: 'count' } });
  expect(leaksIn(daily)).toEqual([]);
});

test('a window in the order of another time leaks, but not of the same time converted', () => {
  const noted = withTypes(
    rows(['id', 'at', 'noted', 'amount'], ['a', '2024-01-10', '2024-05-01', 1]),
    { at: 'date', noted: 'date' },
  );
  const byNote = withWindow(rolling, { orderBy: ['noted'] }, noted);
  expect(leaksIn(byNote)[0]).toMatch(/in the order of "noted", not of "at"/);
  const converted = derive(sales, { moment: 'cast(at as timestamp)' });
  expect(leaksIn(withWindow(rolling, { orderBy: ['moment'] }, converted))).toEqual([]);

  const asRecorded = { ...endOfMarch, knownAt: 'noted' };
  const byEvent = withWindow(rolling, {}, noted);
  expect(leaksIn(byEvent, features, asRecorded)[0]).toMatch(/in the order of "at", not of "noted"/);
  expect(leaksIn(byNote, features, asRecorded)).toEqual([]);
});

test('rows rolled up under their first time leak, and under their last do not', () => {
  const rolledUp = (agg) => appendFeatures(sales, 'id', { at: { agg, of: 'at' }, amount: spend });
  expect(leaksIn(rolledUp('min'), { spend })[0]).toMatch(/rows that may be later than "at"/);
  expect(leaksIn(rolledUp('min'), { ids: { agg: 'count' } })).toEqual([]);
  expect(leaksIn(rolledUp('max'), { spend })).toEqual([]);
});

test('features as of one time leak when they are dated by another', () => {
  const asked = rows(['id', 'joined', 'on'], ['a', '2024-01-01', '2024-05-01']);
  const cutoffs = { table: asked, time: 'on' };
  const asOf = appendFeatures(sales, 'id', { amount: spend }, { time: 'at', cutoffs });
  expect(leaksIn(asOf, { spend }, { ...endOfMarch, time: 'joined' })[0]).toMatch(
    /later than "joined"/,
  );
  expect(leaksIn(asOf, { spend }, { ...endOfMarch, time: 'on' })).toEqual([]);
});

test("the end of a dimension's validity leaks, and its values do not", () => {
  const plans = rows(['id', 'since', 'until', 'fee'], ['a', '2024-01-01', '2024-06-01', 5]);
  const asOf = { time: 'at', validFrom: 'since', validTo: 'until' };
  const joined = join(sales, plans, { on: 'id', asOf });
  expect(leaksIn(joined, { f: { agg: 'share', of: 'until is null' } })[0]).toMatch(/"until" tells/);
  expect(leaksIn(joined, { f: { agg: 'sum', of: 'fee' } })).toEqual([]);
});

test('events that have only a day leak into a cutoff within that day', () => {
  const at = (on) => ({
    time: 'at',
    cutoffs: { table: rows(['id', 'on'], ['a', on]), time: 'on' },
  });
  expect(leaksIn(sales, { spend }, at('2024-03-05 10:00'))).toEqual([
    expect.stringContaining('the cutoff 2024-03-05T10:00:00Z sees that whole day'),
  ]);
  expect(leaksIn(sales, { spend }, { ...at('2024-03-05 00:00'), timeZone: 'Asia/Tokyo' })).toEqual(
    [],
  );
  expect(leaksIn(derive(sales, { at: 'at + 1' }), { spend }, at('2024-03-05 10:00'))).toEqual([]);
});

test('monthly totals leak into a snapshot within the month', () => {
  const months = derive(sales, { at: "date_trunc('month', at)" });
  const monthly = appendFeatures(months, ['id', 'at'], { amount: spend });
  const midMarch = { time: 'at', snapshot: '2024-03-10' };
  expect(leaksIn(monthly, { spend }, midMarch)[0]).toMatch(/sees that whole month/);
  expect(leaksIn(monthly, { spend }, endOfMarch)).toEqual([]);
});

test('a decomposition leaks', () => {
  const options = { by: ['id'], time: 'at', value: 'amount', method: 'movingAverage', period: 2 };
  const decomposed = step(sales, (input) => decomposeNode(input, options));
  expect(leaksIn(decomposed, { f: { agg: 'last', of: 'trend' } })[0]).toMatch(/decomposition/);
});

test("an earlier call's label, read from the cutoffs, leaks", () => {
  const cutoffs = { table: rows(['id', 'on'], ['a', '2024-02-01']), time: 'on' };
  const labels = { next: { ...spend, horizon: '1m' } };
  const table = appendFeatures(sales, 'id', { spend }, { time: 'at', cutoffs, labels });
  const options = { time: 'at', cutoffs: { table, time: 'on' } };
  expect(leaksIn(sales, { f: { expr: 'next - spend' } }, options)[0]).toMatch(/"next" is a label/);
  expect(leaksIn(sales, { f: { expr: 'spend * 2' } }, options)).toEqual([]);
});
