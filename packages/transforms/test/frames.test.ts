import { col } from '@featureloom/core';
import { desc, table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { group, window } from '../src/index.js';
import type { GroupOptions, WindowOperation } from '../src/index.js';
import { valuesOf } from './tables.js';

const hours = (...values: number[]) => values.map((hour) => new Date(hour * 3_600_000));
const events = table({
  key: ['a', null, 'a', null, 'a'],
  at: hours(0, 1, 24, 2, 48),
  x: [1, null, 2, null, 6],
});

describe('group', () => {
  const run = (features: GroupOptions['features'], more = {}) =>
    group(events, { by: 'key', features, ...more });

  it.each([
    [{ agg: 'count' }, [3, 2]],
    [{ agg: 'sum', of: col('x').times(2) }, [18, 0]],
    [{ agg: 'mean', of: 'x', where: 'x > 1' }, [4, null]],
    [{ agg: 'mean', of: 'x', where: 'x > 2', otherwise: 0 }, [2, 0]],
    [{ agg: 'max', of: 'x', fill: -1 }, [6, -1]],
    [{ agg: 'percentile', of: 'x', p: 0.75 }, [4, null]],
    [{ agg: 'last', of: 'x' }, [6, null]],
    [{ agg: 'slope', of: 'x' }, [2.5, null]],
  ] as const)('gives each row %o', (y, [named, unnamed]) => {
    expect(valuesOf(run({ y }, { time: 'at' }), 'y')).toEqual([
      named,
      unnamed,
      named,
      unnamed,
      named,
    ]);
  });

  it('computes formulas in any order, and hides temporary features', () => {
    const result = run({
      percent: { expr: 'share * 90', fill: 0 },
      share: { expr: 'x / total', temporary: true },
      total: { agg: 'sum', of: 'x' },
    });
    expect(result.columnNames()).toEqual(['key', 'at', 'x', 'percent', 'total']);
    expect(valuesOf(result, 'percent')).toEqual([10, 0, 20, 0, 60]);
  });

  it('orders formulas that name each other in another letter case', () => {
    const features = { next: { expr: 'X + 1' }, x: { expr: 'x * 10' } };
    expect(group(table({ x: [1] }), { features }).objects()).toEqual([{ x: 10, next: 11 }]);
  });

  it('respects the filter and order of an Arquero table', () => {
    const view = events.filter('d => d.x > 1').orderby(desc('x'));
    const result = group(view, { features: { n: { agg: 'count' } } });
    expect([valuesOf(result, 'x'), valuesOf(result, 'n')]).toEqual([
      [6, 2],
      [2, 2],
    ]);
  });

  it('refuses faulty features', () => {
    expect(() => run({ a: { expr: 'b' }, b: { expr: 'a' } })).toThrow('"a" → "b" → "a"');
    expect(() => run({ a: { agg: 'sum', of: 'y' } })).toThrow('Unknown column "y" in feature "a"');
    expect(() => run({ a: { agg: 'sum', expr: 'x' } })).toThrow('"agg" has no meaning');
    expect(() => run({ a: { agg: 'first', of: 'x' } })).toThrow('"time"');
  });
});

describe('window', () => {
  const input = table({ at: hours(0, 12, 24, 24, 60), x: [1, 2, null, 8, 16] });
  const run = (y: WindowOperation, more = {}) =>
    valuesOf(window(input, { orderBy: 'at', features: { y }, ...more }), 'y');

  it.each([
    [{ op: 'sum', of: 'x' }, [1, 3, 2, 8, 24]],
    [{ op: 'sum', of: 'x', size: 'all' }, [1, 3, 3, 11, 27]],
    [{ op: 'sum', of: 'x', size: '24h' }, [1, 3, 10, 10, 16]],
    [{ op: 'sum', of: 'x', minRows: 2 }, [null, 3, null, null, 24]],
    [{ op: 'sum', of: 'x', shift: 1 }, [null, 1, 3, 2, 8]],
    [{ op: 'sum', of: 'x', shift: 1, fill: 0 }, [0, 1, 3, 2, 8]],
    [{ op: 'mean', of: 'x', where: 'x > 1', otherwise: 0 }, [0, 1, 1, 4, 12]],
    [{ op: 'percentile', of: 'x', p: 0.25 }, [1, 1.25, 2, 8, 10]],
    [{ op: 'lag', of: 'x', n: 2, default: 0 }, [0, 0, 1, 2, null]],
    [{ op: 'lead', of: 'x * 2', default: -1 }, [4, null, 16, 32, -1]],
    [{ op: 'diff', of: 'x', default: 0 }, [0, 1, null, null, 8]],
    [{ op: 'diff', of: 'x', n: 2 }, [null, null, null, 6, null]],
  ] as const)('computes %o under a size of 2', (operation, expected) => {
    expect(run(operation, { size: 2 })).toEqual(expected);
  });

  it('weighs ewma by age', () => {
    expect(run({ op: 'ewma', of: 'x', halfLife: '12h' })[1]).toBeCloseTo((0.5 * 1 + 2) / 1.5, 12);
  });

  it('reads the input where a feature replaces a column', () => {
    const result = window(input, {
      orderBy: 'at',
      features: { x: { op: 'diff', of: 'x', default: 0 }, before: { op: 'lag', of: 'x' } },
    });
    expect(result.columnNames()).toEqual(['at', 'x', 'before']);
    expect(valuesOf(result, 'x')).toEqual([0, 1, null, null, 8]);
    expect(valuesOf(result, 'before')).toEqual([null, 1, 2, null, 8]);
  });

  it('does not drift when a large value leaves the frame', () => {
    const last = (op: 'sum' | 'stddev', x: number[]) =>
      valuesOf(
        window(table({ x, t: [1, 2, 3, 4] }), {
          orderBy: 't',
          size: 2,
          features: { y: { op, of: 'x' } },
        }),
        'y',
      );
    expect(last('sum', [Infinity, 1, 1, 1]).slice(2)).toEqual([2, 2]);
    expect(last('stddev', [1e17, 3e17, 20, 25])[3]).toBeCloseTo(3.5355339, 7);
  });

  it.each([
    [{ op: 'avg', of: 'x' }, 'Unknown operation "avg" in feature "y"'],
    [{ op: 'lag', of: 'x', size: 3 }, '"size" has no meaning for lag'],
    [{ op: 'sum', of: 'x', n: 3 }, '"n" has no meaning for sum'],
    [{ op: 'rank', of: 'x' }, '"of" has no meaning for rank'],
    [{ op: 'lag', of: 'x', n: -1 }, '"n" is -1'],
    [{ op: 'diff' }, '"of" is missing'],
  ])('refuses %o', (operation, message) => {
    expect(() => run(operation as WindowOperation)).toThrow(message);
  });
});

it.each(['2020', 'Weekly Sales', 'a-b'])('reads the column %s as it stands', (of) => {
  const input = table({ [of]: [3, 4], a: [1, 2], b: [9, 9] });
  const features = { sum: { op: 'sum', of }, lag: { op: 'lag', of } };
  expect(window(input, { orderBy: 'a', features }).object(1)).toMatchObject({ sum: 7, lag: 3 });
  expect(valuesOf(group(input, { features: { x: { agg: 'sum', of } } }), 'x')).toEqual([7, 7]);
});
