import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { outliers, prune, transform } from '../src/index.js';
import type { ColumnOperation } from '../src/index.js';
import { collectWarnings, valuesOf } from './tables.js';

const range = (length: number) => Array.from({ length }, (_, index) => index);

function run(operation: object, x: ArrayLike<number>) {
  const operations = [{ of: 'x', ...operation }] as ColumnOperation[];
  return valuesOf(transform(table({ x }), operations, collectWarnings().options), 'x');
}

describe.each(['width', 'quantile'])('a value on the edge of a bin by %s', (strategy) => {
  it.each([
    ['tenths', range(11).map((step) => step / 10)],
    ['tenths in single precision', Float32Array.from(range(11), (step) => step / 10)],
    ['cents around zero', range(11).map((step) => (7 * step - 21) / 100)],
    ['tenths above a million', range(11).map((step) => (10_000_000 + step) / 10)],
    ['thirds', range(11).map((step) => step / 3)],
  ])('is in the bin above it, among %s', (_, x) => {
    expect(run({ op: 'bin', bins: 10, strategy }, x)).toEqual([...range(10), 9]);
  });
});

it.each([
  ['least', 1, [0, 1]],
  ['greatest', -1, [1, 0]],
])('quantile bins keep many zeros apart, as the %s value', (_, sign, [ofZero, ofOthers]) => {
  const x = range(100).map((row) => (row < 80 ? 0 : sign * row));
  const bins = run({ op: 'bin', bins: 4, strategy: 'quantile' }, x);
  expect(bins).toEqual(x.map((value) => (value === 0 ? ofZero : ofOthers)));
});

describe('a column that is constant but for rounding', () => {
  const x = range(30).map((row) => (row === 7 ? 0.1 + 0.2 : 0.3));

  it.each([{ op: 'zScore' }, { op: 'bin', bins: 3 }, { op: 'bin', bins: 3, strategy: 'quantile' }])(
    'is all 0 after %o',
    (operation) => expect(run(operation, x)).toEqual(x.map(() => 0)),
  );

  it.each(['iqr', 'zScore', 'percentile'] as const)('has no outliers by %s', (method) => {
    expect(outliers(table({ x }), { columns: ['x'], method }).numRows()).toBe(30);
  });

  it('is pruned, unlike small or large numbers that differ in earnest', () => {
    const small = range(30).map((row) => (row % 3) * 1e-20);
    const large = range(30).map((row) => 2 ** 52 + (row % 2));
    expect(prune(table({ x, small, large })).dropped).toMatchObject([
      { name: 'x', rule: 'constant' },
    ]);
  });
});
