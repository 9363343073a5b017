import { schemaOf } from '@featureloom/engine';
import { appendFeatures } from '@featureloom/features';
import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { FeatureFilter, Imputer, OutlierFilter, impute, outliers } from '../src/index.js';
import type { OutlierOptions } from '../src/index.js';
import { collectWarnings, expectClose, pandas, sales, saved, valuesOf } from './tables.js';

describe('impute', () => {
  const staff = table({
    office: ['a', 'a', 'a', 'b', null, null],
    pay: [1n, 2n, null, null, 10n, null],
    grade: ['y', 'x', null, null, 'y', null],
  });

  it("takes the group's median or mode, then the table's, with null keys as a group", () => {
    const result = impute(staff, { by: 'office' });
    expect(result.columnNames()).toEqual(['office', 'pay', 'grade']);
    expect(valuesOf(result, 'pay')).toEqual([1, 2, 1.5, 2, 10, 10]);
    expect(valuesOf(result, 'grade')).toEqual(['y', 'x', 'x', 'y', 'y', 'y']);
    expect(valuesOf(result, 'office')).toEqual(valuesOf(staff, 'office'));
  });

  it('touches only the columns that are named', () => {
    const result = impute(staff, { columns: 'pay' });
    expect(valuesOf(result, 'pay')).toEqual([1, 2, 2, 2, 10, 2]);
    expect(valuesOf(result, 'grade')).toEqual(valuesOf(staff, 'grade'));
  });

  it('never learns at scoring, and says nothing of unseen groups', () => {
    const { messages, options } = collectWarnings();
    const imputer = new Imputer({ by: 'office', columns: ['pay'] });
    const model = imputer.restore(saved(imputer.fit(staff)));
    const score = (office: unknown[], pay: unknown[]) =>
      valuesOf(model.transform(table({ office, pay }), options), 'pay');
    expect(score(['a', 'a', null], [null, 99, null])).toEqual([1.5, 99, 10]);
    expect(score(['new'], [null])).toEqual([2]);
    expect(messages).toEqual([]);
  });

  it('fills booleans and times, by keys of several types', () => {
    const [early, late] = [new Date(0), new Date(1234)];
    const input = table({
      day: [early, early, late, late],
      id: [2n ** 60n, 2n ** 60n, null, null],
      flag: [true, null, false, null],
      seen: [late, null, early, null],
    });
    const result = impute(input, { by: ['day', 'id'] });
    expect(valuesOf(result, 'flag')).toEqual([true, true, false, false]);
    expect(valuesOf(result, 'seen')).toEqual([late, late, early, early]);
  });

  it('keeps large ids exact', () => {
    const input = table({ id: [2n ** 53n + 1n, null], x: [1, null] });
    expect(impute(input).objects()).toEqual([
      { id: 2n ** 53n + 1n, x: 1 },
      { id: null, x: 1 },
    ]);
    expect(() => impute(input, { columns: 'id' })).toThrow('"id" has the integer 9007199254740993');
  });

  it('warns of a column with no values', () => {
    const { messages, options } = collectWarnings();
    expect(valuesOf(impute(table({ x: [null] }), {}, options), 'x')).toEqual([null]);
    expect(messages).toEqual(['"x" has no values to impute from, so its nulls stay.']);
  });

  it('keeps a column that has the name of a working one', () => {
    const input = table({ key: ['a', 'a'], __scratch_0: [4, null] });
    expect(valuesOf(impute(input, { by: 'key' }), '__scratch_0')).toEqual([4, 4]);
  });
});

describe('outliers', () => {
  const run = (options: OutlierOptions) =>
    outliers(sales, { by: 'store', columns: 'sales', ...options }, collectWarnings().options);

  it.each<[string, OutlierOptions]>([
    ['iqr', {}],
    ['iqrHalf', { threshold: 0.5 }],
    ['zScoreOne', { method: 'zScore', threshold: 1 }],
    ['percentile', { method: 'percentile' }],
    ['percentileInner', { method: 'percentile', lower: 0.2, upper: 0.7 }],
  ])('agrees with pandas on %s, for each action', (name, options) => {
    const clipped: (number | null)[] = pandas.clipped[name];
    const stays = (value: number | null, row: number) => value === pandas.table.sales[row];
    const blanked = clipped.map((value, row) => (stays(value, row) ? value : null));
    expect(clipped.every(stays)).toBe(false);
    expectClose(valuesOf(run({ ...options, action: 'clip' }), 'sales'), clipped);
    expect(valuesOf(run({ ...options, action: 'null' }), 'sales')).toEqual(blanked);
    expect(valuesOf(run({ ...options, action: null }), 'sales')).toEqual(blanked);
    expect(valuesOf(run(options), 'sales')).toEqual(clipped.filter(stays));
  });

  it("scores with the fitted bounds, and the table's for an unseen group", () => {
    // Group a has mean 2 and variance 1. The table has mean 3 and variance 14/3.
    const training = table({ key: [...'aaabbc'], x: [1, 2, 3, 6, null, null] });
    const filter = new OutlierFilter({ by: 'key', method: 'zScore', action: 'clip' });
    const model = filter.restore(saved(filter.fit(training)));
    const high = 3 + 3 * Math.sqrt(14 / 3);
    const result = model.transform(table({ key: [...'abcd'], x: [99, 99, 99, 99] }));
    expectClose(valuesOf(result, 'x'), [5, 99, high, high]);
  });

  it('keeps a constant column, and drops an infinity', () => {
    expect(outliers(table({ x: [0.1, 0.1, 0.1] }), { method: 'zScore' }).numRows()).toBe(3);
    expect(valuesOf(outliers(table({ x: [1, 2, Infinity] })), 'x')).toEqual([1, 2]);
  });

  it('drops a row for any numeric column, and keeps integers as they are', () => {
    const result = outliers(
      table({ x: [90n, 1n, 1n, 1n, 1n], y: [1, 1, 1, 1, 90], z: [...'abcde'] }),
      {},
      collectWarnings().options,
    );
    expect(valuesOf(result, 'z')).toEqual(['b', 'c', 'd']);
    expect(schemaOf(result)[0].type).toBe('integer');
  });

  it.each<[OutlierOptions, string]>([
    [{ columns: 'store' }, 'needs a number, but "store" is text'],
    [{ method: 'percentile', threshold: 2 }, '"threshold" has no meaning for percentile'],
    [{ method: 'percentile', upper: 99 }, '"upper" is 99'],
    [{ threshold: -1 }, '"threshold" is -1'],
  ])('refuses %o', (options, message) => {
    expect(() => run(options)).toThrow(message);
  });
});

describe('FeatureFilter', () => {
  const input = table({ id: [1], raw_pay: [1], raw_age: [1], pay_z: [1] });
  const names = (options: object) => new FeatureFilter(options).transform(input).columnNames();

  it('keeps and drops by name or wildcard', () => {
    expect(names({ drop: 'raw_*' })).toEqual(['id', 'pay_z']);
    expect(names({ keep: ['*pay*', 'ID'], drop: '*_z' })).toEqual(['id', 'raw_pay']);
  });

  it('refuses a name that matches nothing', () => {
    expect(() => names({ drop: 'ssn' })).toThrow('Unknown column "ssn"');
    expect(() => names({ drop: 'id*d' })).toThrow('No column matches "id*d"');
  });
});

it('warns where the bounds of outliers meet', () => {
  const flags = table({
    g: [1, 1, 1, 1, 1, 2, 2],
    x: [0, 0, 0, 0, 1, 0, 0],
    y: [1, 2, 3, 4, 5, 6, 7],
  });
  const { messages, options } = collectWarnings();
  outliers(flags, { columns: ['y', 'x'] }, options);
  outliers(flags, { by: 'g' }, options);
  expect(messages).toEqual([
    expect.stringContaining('Both bounds of "x" are 0,'),
    expect.stringContaining('Both bounds of "x" are equal in 2 of 2 groups'),
  ]);
});

it.each([
  ['impute', impute, 'Feature "spend" may see past the cutoff: impute fills'],
  ['outliers', outliers, 'Features "spend", "orders" may see past the cutoff: an outlier'],
])('%s by group is a leak in a point-in-time aggregate', (_, clean, message) => {
  const at = ['2024-01-01', '2024-01-02', '2024-06-01'];
  const cleaned = clean(table({ id: [1, 1, 1], at, x: [null, 1, 100] }), {
    by: 'id',
    columns: 'x',
  });
  const { messages, options } = collectWarnings();
  const features = { spend: { agg: 'sum', of: 'x' }, orders: { agg: 'count' } };
  appendFeatures(cleaned, 'id', features, { time: 'at', snapshot: '2024-01-31', ...options });
  expect(messages).toEqual([expect.stringContaining(message)]);
});
