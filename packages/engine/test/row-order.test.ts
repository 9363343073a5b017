import { limitNode, sortNode } from '@featureloom/core/internal';
import { table } from 'arquero';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distinct, join, limit, sort, union } from '../src/index.js';
import { computeFrom } from '../src/runner/compute.js';

const topOf = (input, order, count) =>
  computeFrom(input, {}, (node) => limitNode(sortNode(node, order), count));
const isNull = (value) => value === null || value !== value;
const compare = (left, right, sign) =>
  isNull(left) || isNull(right)
    ? isNull(left) - isNull(right)
    : sign * ((left > right) - (left < right));
const rowsOf = (result) => [...result.array('row')];

/** Close neighbours beside far outliers take the radix sort through each of its ways. */
const values = fc.oneof(
  fc.double(),
  fc.integer({ min: 0, max: 3000 }).map((step) => 1e15 + step),
  fc.integer({ min: 0, max: 3000 }).map((step) => step * Number.MIN_VALUE),
  fc.constantFrom(null, 0, -0, Infinity, -Infinity),
);
const rows = fc.array(fc.tuple(fc.constantFrom('a', 'B', '', null), values), {
  minLength: 1,
  maxLength: 4000,
  size: 'max',
});

test('sort and distinct agree with a comparison sort', () => {
  const property = fc.property(rows, fc.boolean(), fc.boolean(), (cells, textFalls, valueFalls) => {
    const row = cells.map((_, index) => index);
    const input = table({
      text: cells.map(([text]) => text),
      value: cells.map(([, value]) => value),
      row,
    });
    const order = [{ text: textFalls ? 'desc' : 'asc' }, { value: valueFalls ? 'desc' : 'asc' }];
    const expected = row.toSorted(
      (left, right) =>
        compare(cells[left][0], cells[right][0], textFalls ? -1 : 1) ||
        compare(cells[left][1], cells[right][1], valueFalls ? -1 : 1),
    );
    expect(rowsOf(sort(input, order))).toEqual(expected);
    expect(rowsOf(topOf(input, order.toReversed(), 7))).toEqual(
      rowsOf(sort(input, order.toReversed())).slice(0, 7),
    );
    const lasts = new Map(expected.map((index) => [cells[index][0], index]));
    const kept = distinct(input, { by: 'text', orderBy: order[1], keep: 'last' });
    expect(rowsOf(kept)).toEqual([...lasts.values()].sort((left, right) => left - right));
  });
  fc.assert(property, { seed: 18, numRuns: 25 });
});

test('a filtered and ordered table is taken as it shows', () => {
  const input = table({ row: [1, 2, 3, 2] })
    .filter((own) => own.row > 1)
    .orderby('row');
  expect(rowsOf(limit(input, 2))).toEqual([2, 2]);
  expect(rowsOf(distinct(union(input, [input])))).toEqual([2, 3]);
});

test('faults name the option and the fix', () => {
  const input = table({ row: [1, 2] });
  expect(() => sort(input, { row: 'down' })).toThrow(/Unknown direction "down"/);
  expect(() => limit(input, -1)).toThrow(/"limit" is -1/);
  expect(() => union(input, table({ row: ['a'] }))).toThrow(
    /"row" is float in table 1, but string in table 2/,
  );
  expect(() => join(input, input, { how: 'cross', on: 'row' })).toThrow(/"on" has no meaning/);
  expect(() => join(input, input, { how: 'cross', prefix: 'b', maxRows: 3 })).toThrow(
    /about 4 rows/,
  );
});
