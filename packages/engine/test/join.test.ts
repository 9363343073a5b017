import { table } from 'arquero';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { join } from '../src/index.js';
import * as any from './oracle/arbitraries.js';
import { step } from './oracle/calendar.js';

const quietly = { onWarning: () => {} };
const numbered = (rows, name) => rows.map((row, index) => ({ ...row, [name]: index }));

function holds(arbitraries, check) {
  fc.assert(fc.property(fc.record(arbitraries), check), { seed: 13, numRuns: 300 });
}

test('every kind of join equals nested loops', () => {
  const rows = fc.array(fc.record({ a: any.keys, b: any.nullable(fc.constantFrom(0, 1, 1e15)) }), {
    maxLength: 12,
  });
  const how = fc.constantFrom('left', 'inner', 'right', 'full', 'semi', 'anti');
  holds({ lefts: rows, rights: rows, how }, ({ how, ...given }) => {
    const [lefts, rights] = [numbered(given.lefts, 'left'), numbered(given.rights, 'right')];
    const match = (left, right) =>
      left.a !== null && left.b !== null && left.a === right.a && left.b === right.b;
    const expected = lefts.flatMap((left) => {
      const pairs = rights
        .filter((right) => match(left, right))
        .map((right) => ({ ...left, ...right }));
      if (how === 'semi' || how === 'anti')
        return pairs.length > 0 === (how === 'semi') ? [left] : [];
      return pairs.length === 0 && (how === 'left' || how === 'full')
        ? [{ ...left, right: null }]
        : pairs;
    });
    if (how === 'right' || how === 'full') {
      const alone = rights.filter((right) => !lefts.some((left) => match(left, right)));
      expected.push(...alone.map((right) => ({ ...right, left: null })));
    }
    const result = join(
      any.tableOf(lefts, { a: 'string', b: 'integer', left: 'integer' }),
      any.tableOf(rights, { a: 'string', b: 'float', right: 'integer' }),
      { on: ['a', 'b'], how, many: true, ...quietly },
    );
    expect(result.objects()).toEqual(expected);
  });
});

test('an as-of join finds the latest row before the moment', () => {
  const row = fc.record({ key: any.keys, time: any.nullable(any.times) });
  const versions = fc.uniqueArray(row, {
    selector: ({ key, time }) => `${key} ${time}`,
    maxLength: 40,
    size: 'max',
  });
  const tolerance = fc.constantFrom(undefined, '1d', '1m');
  holds(
    { lefts: fc.array(row), versions, tolerance, inclusive: fc.boolean(), timeZone: any.zones },
    (given) => {
      const { lefts, tolerance, inclusive, timeZone } = given;
      const rights = numbered(given.versions, 'version');
      const expected = lefts.map(({ key, time }) => {
        if (key === null || time === null) return null;
        const oldest = tolerance ? step(time, tolerance, -1, timeZone) : -Infinity;
        const earlier = rights.filter(
          (right) =>
            right.key === key &&
            right.time !== null &&
            right.time >= oldest &&
            right.time < time + inclusive,
        );
        return earlier.sort((left, right) => right.time - left.time)[0]?.version ?? null;
      });
      const types = { key: 'string', time: 'timestamp' };
      const result = join(
        any.tableOf(lefts, types),
        any.tableOf(rights, { ...types, version: 'integer' }),
        {
          on: 'key',
          asOf: { time: 'time', tolerance, inclusive },
          timeZone,
          ...quietly,
        },
      );
      expect(result.array('version')).toEqual(expected);
    },
  );
});

describe('a dimension with ranges of validity', () => {
  const moments = table({
    at: ['2024-01-15', '2024-02-01', '2024-02-15', '2024-03-01', '2024-03-02'],
  });
  const tiers = (to) =>
    table({ tier: ['A', 'B'], from: ['2024-01-01', '2024-03-01'], to: [to, null] });
  const asOf = { time: 'at', validFrom: 'from', validTo: 'to' };

  test('matches inside a range only', () => {
    expect(join(moments, tiers('2024-02-01'), { asOf }).array('tier')).toEqual([
      'A',
      null,
      null,
      'B',
      'B',
    ]);
  });

  test('must not overlap', () => {
    expect(() => join(moments, tiers('2024-03-02'), { asOf })).toThrow(
      'Two rows of the right table hold at 2024-03-01',
    );
  });
});

test('keys match by exact value', () => {
  const ids = table({ id: [9007199254740993n, 9007199254740992n, 1n] });
  const found = (id) => join(ids, table({ id, name: ['x', 'y'] }), { on: 'id' }).array('name');
  expect(found([9007199254740992, 1])).toEqual([null, 'x', 'y']);
  expect(found([9007199254740993n, 2n])).toEqual(['x', null, null]);
  const parts = table({ a: ['a|b', 'a'], b: ['c', 'b|c'] });
  expect(join(parts, parts.assign({ row: [1, 2] }), { on: ['a', 'b'] }).array('row')).toEqual([
    1, 2,
  ]);
});

test('a repeated right key is an error that shows it', () => {
  const right = table({ sku: ['a', 'b', 'b'], price: [1, 2, 3] });
  expect(() => join(table({ sku: ['a'] }), right, { on: 'sku' })).toThrow(
    'The key sku = "b" occurs twice',
  );
});

test('a join that matches nothing warns', () => {
  const onWarning = vi.fn();
  join(table({ sku: ['007'] }), table({ sku: ['7'] }), { on: 'sku', onWarning });
  expect(onWarning).toHaveBeenCalledWith(expect.objectContaining({ code: 'EMPTY_JOIN' }));
});
