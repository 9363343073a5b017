import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { Aggregation, Transformation, WindowOperations } from '../src/index.js';
import type { TransformationArguments } from '../src/index.js';
import { expectClose, pandas, sales, saved, valuesOf } from './tables.js';

const codes = (first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

describe('Aggregation', () => {
  const aggregate = (op: object) =>
    new Aggregation(sales, {
      entity_column: 'store',
      aggregation_ops: [{ aggregation: 1, feature: ['sales'], output_column_name: ['y'], ...op }],
    }).execute();

  it.each(codes(1, 12))('agrees with pandas on code %i', (aggregation) => {
    const result = aggregate({ aggregation });
    expect(valuesOf(result, 'store')).toEqual(['a', 'b', 'c']);
    expectClose(valuesOf(result, 'y'), pandas.aggregation[aggregation]);
  });

  it.each([9, 10])('takes p for code %i', (aggregation) => {
    expectClose(valuesOf(aggregate({ aggregation, p: 0.9 }), 'y'), pandas.percentile90);
  });

  it('pairs several features with their names', () => {
    const result = aggregate({ feature: ['sales', 'day'], output_column_name: ['y', 'days'] });
    expect(valuesOf(result, 'days')).toEqual([20, 20, 1]);
    expect(() => aggregate({ feature: ['sales', 'day'] })).toThrow('one name for each feature');
  });

  it('lists the valid codes', () => {
    expect(() => aggregate({ aggregation: 13 })).toThrow(
      /Unknown aggregation code 13 in aggregation_ops\[0\]. Choose from 1 \(sum\), .*12 \(mode\)/,
    );
  });
});

describe('WindowOperations', () => {
  const run = (op: object, spec: object = {}) =>
    new WindowOperations(sales, {
      window_spec: {
        partition_cols: ['store'],
        order_col: 'day',
        asc: true,
        window_size: 3,
        ...spec,
      },
      window_ops: [{ feature: 'sales', operation: 2, output_column_name: 'y', ...op }],
    }).execute();

  it.each(codes(1, 15))('agrees with pandas on code %i in both directions', (operation) => {
    expectClose(valuesOf(run({ operation }), 'y'), pandas.ascending[operation]);
    expectClose(valuesOf(run({ operation }, { asc: false }), 'y'), pandas.descending[operation]);
  });

  it('takes n, and runs from the first row without a size', () => {
    expect(valuesOf(run({ operation: 10, n: 5 }), 'y').filter(Boolean)).toEqual([3, 7]);
    expect(valuesOf(run({ operation: 4 }, { window_size: null }), 'y')[10]).toBe(76);
  });

  it('takes a feature as a name, not as an expression', () => {
    const result = new WindowOperations(table({ 'a - b': [1, 2] }), {
      window_spec: { order_col: 'a - b' },
      window_ops: [{ feature: 'a - b', operation: 4, output_column_name: '__proto__' }],
    }).execute();
    expect(valuesOf(result, '__proto__')).toEqual([1, 3]);
  });

  it('refuses what it cannot do', () => {
    expect(() => run({ operation: 0 })).toThrow(/code 0 .*1 \(diff\).*15 \(percentRank\)/);
    expect(() => run({}, { window_size: 0 })).toThrow('"window_size" is 0');
    expect(() => run({}, { asc: 'False' })).toThrow('true or false');
  });
});

describe('Transformation', () => {
  const dictionary = (op: object): TransformationArguments => ({
    transform_ops: [
      {
        ...{ feature: ['sales'], transformation: 2, rules: {}, rule_expression: '' },
        ...{ output_column_name: 'y', retain_original: true, ...op },
      },
    ],
  });
  const run = (op: object, input = sales) => new Transformation(input, dictionary(op)).execute();

  it.each([
    [2, 'zScore', {}],
    [3, 'exp', {}],
    [4, 'log', {}],
    [5, 'reciprocal', {}],
    [6, 'boxCox', {}],
    [6, 'boxCoxHalf', { lambda: 0.5 }],
    [7, 'width10', {}],
    [7, 'width3', { bins: 3 }],
    [7, 'quantile4', { bins: 4, strategy: 'quantile' }],
  ])('agrees with pandas and SciPy on code %i, %s', (transformation, name, rules) => {
    const tolerance = name === 'boxCox' ? 1e-6 : undefined;
    expectClose(valuesOf(run({ transformation, rules }), 'y'), pandas.columns[name], tolerance);
  });

  it.each([
    [8, ['b', 'a', 'b'], [0, 1, 0]],
    [11, ['a,b'], [['a', 'b']]],
    [12, ['aé'], ['AÉ']],
    [13, ['AÉ'], ['aé']],
    [14, [' a b '], ['a b']],
    [15, ['2024-01-31 14:30:00'], ['2024-01-31T14:30:00Z']],
    [16, [86_400], ['1970-01-02T00:00:00Z']],
  ])('runs code %i', (transformation, x, expected) => {
    expect(valuesOf(run({ transformation, feature: ['x'] }, table({ x })), 'y')).toEqual(expected);
  });

  it('runs codes 9 and 10, and drops the originals', () => {
    const input = table({ x: ['a', 'b'], z: [1, 2] });
    expect(
      run({ transformation: 9, feature: ['x'], retain_original: false }, input).objects(),
    ).toEqual([
      { z: 1, y_a: 1, y_b: 0 },
      { z: 2, y_a: 0, y_b: 1 },
    ]);
    const concat = { transformation: 10, feature: ['x', 'z'], rules: { delimiter: '-' } };
    expect(run({ ...concat, retain_original: false }, input).objects()).toEqual([
      { y: 'a-1' },
      { y: 'b-2' },
    ]);
  });

  it('fits once and scores with that', () => {
    const transformation = new Transformation(table({ sales: [1, 2, 3] }), dictionary({}));
    const model = transformation.toEstimator().restore(saved(transformation.fit()));
    expect(valuesOf(model.transform(table({ sales: [12] })), 'y')).toEqual([10]);
  });

  it('ignores nothing', () => {
    expect(() => run({ transformation: 1 })).toThrow(/code 1 .*2 \(zScore\).*16 \(epochToIso\)/);
    expect(() => run({ rule_expression: 'x > 1' })).toThrow('"rule_expression" is "x > 1"');
    expect(() => run({ rules: { bins: 3 } })).toThrow('Unknown option "bins"');
  });
});
