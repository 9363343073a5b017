// Ways that only some sizes or orders of a table take, against plain JavaScript.
import { aggregateNode, column, scanNode, windowNode } from '@featureloom/core/internal';
import { table } from 'arquero';
import { expect, it } from 'vitest';
import { derive, join, withTypes } from '../src/index.js';
import { MemoryEngine, rowsOf, toRelation } from '../src/internal.js';

const ROWS = 20_000;
const rowsWith = (valueAt) => Array.from({ length: ROWS }, (_, row) => valueAt(row));

it('compares two columns of few texts by code point', () => {
  // In the order of their code points, which is not that of their UTF-16 units.
  const texts = ['', 'B', 'a', '\uff5e', '😀', null];
  const [left, right] = [(row) => row % 6, (row) => Math.floor(row / 6) % 6];
  const pairs = table({
    a: rowsWith((row) => texts[left(row)]),
    b: rowsWith((row) => texts[right(row)]),
  });
  const result = derive(pairs, { less: 'a < b', same: 'a = b' });
  const expected = (compare) =>
    rowsWith((row) =>
      left(row) === 5 || right(row) === 5 ? null : compare(left(row), right(row)),
    );
  expect(result.array('less')).toEqual(expected((first, second) => first < second));
  expect(result.array('same')).toEqual(expected((first, second) => first === second));
});

it('computes a function of repeated days', () => {
  const days = rowsWith((row) => (row % 9 === 0 ? null : new Date(Date.UTC(2023, 11, row % 100))));
  const result = derive(withTypes(table({ day: days }), { day: 'date' }), { month: 'month(day)' });
  expect(result.array('month')).toEqual(days.map((day) => day && day.getUTCMonth() + 1));
});

it('computes a long formula batch by batch', () => {
  const x = rowsWith((row) => (row % 11 === 0 ? null : row / 4));
  const y = rowsWith((row) => (row % 5) + 0.5 * +(row % 5 > 0));
  const result = derive(table({ x, y }), { z: 'coalesce((x + 0.25) / y, -1) * 2' });
  expect(result.array('z')).toEqual(
    x.map((value, row) => (value === null || y[row] === 0 ? -2 : ((value + 0.25) / y[row]) * 2)),
  );
});

it.each([
  [
    [1, 2, 3],
    [10, 20, 30],
  ],
  [
    [1, 3, 2],
    [10, 30, 20],
  ],
  [
    [1, 2],
    [10, 20],
  ],
])('joins the keys %j to a table that may be in the same order', (id, expected) => {
  const right = table({ id: [1, 2, 3], value: [10, 20, 30] });
  expect(join(table({ id }), right, { on: 'id' }).array('value')).toEqual(expected);
});

it.each([
  [
    [3, null, -Infinity, 7.5],
    [-Infinity, 7.5],
  ],
  [
    [NaN, NaN],
    [null, null],
  ],
])('finds the extremes of the whole table %j', async (x, expected) => {
  const events = table({ x: Float64Array.from(x, (value) => value ?? NaN) });
  const measures = ['min', 'max'].map((agg) => ({
    name: agg,
    aggregation: { agg, of: column('x') },
  }));
  const root = aggregateNode(scanNode('events', [{ name: 'x', type: 'float' }]), { measures });
  const result = await new MemoryEngine(new Map([['events', events]])).run({
    root,
    timeZone: 'UTC',
  });
  expect(rowsOf(result)[0].map((value) => value && Number(value))).toEqual(expected);
});

it('finds percentiles that jump across thousands of ranks', async () => {
  // Low and high values alternate, so that the median of an odd window leaps between them.
  const x = Array.from({ length: 6000 }, (_, row) => ((row * 7919) % 6000) + (row % 2) * 1e6);
  const events = table({ x, at: x.map((_, row) => row) });
  const operation = { kind: 'rolling', size: 41, aggregation: { agg: 'median', of: column('x') } };
  const root = windowNode(scanNode('events', toRelation(events).schema), {
    orderBy: ['at'],
    columns: [{ name: 'median', operation }],
  });
  const result = await new MemoryEngine(new Map([['events', events]])).run({
    root,
    timeZone: 'UTC',
  });
  const middle = (_, row) => x.slice(row, row + 41).sort((left, right) => left - right)[20];
  expect(result.array('median').slice(40)).toEqual(x.slice(40).map(middle));
});
