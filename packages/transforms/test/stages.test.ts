import { col } from '@featureloom/core';
import { toArrow } from '@featureloom/engine';
import { table } from 'arquero';
import type { ColumnTable } from 'arquero';
import { describe, expect, it } from 'vitest';
import {
  CategoryHandler,
  ColumnTransformer,
  FeatureBuilder,
  FeatureFilter,
  GroupFeature,
  HashingTF,
  Imputer,
  NonGroupFeature,
  OutlierFilter,
  ParamMap,
  Pipeline,
  Stage,
  Tokenizer,
  WindowFeature,
  WorkflowBuilder,
  safeDivision,
} from '../src/index.js';
import type { Estimator } from '../src/index.js';
import { readFixture, saved, valuesOf } from './tables.js';

class Head extends Stage<{ rows: number }> {
  transform(input: ColumnTable) {
    return input.slice(0, this.params.rows);
  }
}

/** Adds the number of rows that it was fitted to. */
const rowCounter = {
  fit: (input: ColumnTable) => rowCounter.restore(input.numRows()),
  restore: (count: unknown) => ({
    transform: (input: ColumnTable) => input.derive({ count: String(count) }),
    toJSON: () => count,
  }),
};

describe('Pipeline', () => {
  const texts = table({ text: ['a b c a a', 'b', 'c'] });
  const tokenizer = new Tokenizer({ inputCol: 'text', outputCol: 'words' });
  const hashing = new HashingTF({ inputCol: tokenizer.getOutputCol(), outputCol: 'features' });
  const spark = readFixture('spark.json').texts[1];

  it('tokenizes and hashes an Arrow table as Spark does', () => {
    const model = new Pipeline({ stages: [tokenizer, hashing] }).fit(texts);
    expect(model.transform(toArrow(texts)).get('features', 0)).toEqual(spark.wide);
  });

  it('lets a parameter map set our stages and nested ones of users, for one fit', () => {
    const head = new Head({ rows: 3 });
    const pipeline = new Pipeline({
      stages: [tokenizer, hashing, new Pipeline({ stages: [head] })],
    });
    const params = new ParamMap().put(hashing, { numFeatures: 10 }).put(hashing, { binary: true });
    const model = pipeline.fit(texts, { params: params.put(head, { rows: 1 }) });
    expect(valuesOf(model.transform(texts), 'features')).toEqual([spark.binary]);
    expect(
      valuesOf(pipeline.restore(saved(model), { params }).transform(texts), 'features'),
    ).toEqual([spark.binary]);
    expect(pipeline.fitTransform(texts).table.get('features', 0)).toEqual(spark.wide);
    expect(() => new Pipeline({ stages: [tokenizer] }).fit(texts, { params })).toThrow(
      'HashingTF that is not in',
    );
  });

  it("fits users' estimators to what earlier stages gave, and saves them", () => {
    const pipeline = new Pipeline({ stages: [(input) => input.slice(0, 2), rowCounter] });
    const model = pipeline.restore(saved(pipeline.fit(texts)));
    expect(model.transform(table({ text: ['z'] })).objects()).toEqual([{ text: 'z', count: 2 }]);
  });

  it('says which stage is at fault', () => {
    const run = (stage: unknown) =>
      new Pipeline({ stages: [tokenizer, stage as Estimator] }).fitTransform(texts);
    expect(() => run({})).toThrow('is not a stage in stage 2');
    expect(() => run(() => undefined)).toThrow('No table was returned in stage 2');
    expect(() => saved(run({ fit: () => tokenizer }).model)).toThrow('no toJSON() in stage 2');
  });
});

describe('saved state', () => {
  const imputer = new Imputer({ by: 'key', columns: 'x' });
  const pipeline = new Pipeline({
    stages: [
      imputer,
      new OutlierFilter({ columns: 'x', action: 'clip' }),
      new ColumnTransformer({
        operations: [
          { op: 'zScore', of: 'x', as: 'z' },
          { op: 'boxCox', of: 'x', as: 'b' },
          { op: 'bin', of: 'x', as: 'bin', bins: 2 },
          { op: 'index', of: 'key', as: 'index' },
          { op: 'oneHot', of: 'key', keep: false },
        ],
      }),
    ],
  });
  const state = readFixture('state-1.json');
  const input = table({ key: ['a', 'c'], x: [null, 50] });

  it('opens version 1', () => {
    expect(pipeline.restore(state).transform(input).objects()).toEqual([
      { x: 1, z: -1, b: 0, bin: 0, index: 1, key_a: 1, key_b: 0 },
      { x: 9, z: 3, b: Math.log(9), bin: 1, index: 2, key_a: 0, key_b: 0 },
    ]);
  });

  it('refuses a state that is newer, damaged or of something else', () => {
    const [fills, bounds, columns] = state.stages;
    const apply = (given: unknown) => () => imputer.restore(given).transform(input);
    expect(() => pipeline.restore({ ...state, version: 2 })).toThrow('has version 2');
    expect(() => pipeline.restore({ ...state, stages: [fills] })).toThrow('stages of 1, not 3');
    expect(apply(bounds)).toThrow('is of "outliers", not of "impute"');
    expect(apply(null)).toThrow('There is no Featureloom fitted state');
    expect(apply({ ...fills, groups: 1 })).toThrow('is damaged at "groups"');
    expect(apply({ ...fills, groups: [['a']] })).toThrow('too few or too many values');
    expect(() => new Imputer().restore(fills).transform(input)).toThrow(
      'is for "by" ["key"], not []',
    );
    const other = new ColumnTransformer({ operations: [{ op: 'zScore', of: 'y' }] });
    expect(() => other.restore(columns).transform(input)).toThrow('is for the operations');
  });

  it('refuses a state that was learned with other options', () => {
    const training = table({ x: [1, 2, 3, 4] });
    const binning = (options) =>
      new ColumnTransformer({ operations: [{ op: 'bin', of: 'x', ...options }] });
    const swap = (fitted, other) => () =>
      other.restore(fitted.fit(training).toJSON()).transform(training);
    expect(swap(binning({ bins: 2 }), binning({ bins: 3 }))).toThrow(
      '["width",2], not ["width",3]',
    );
    expect(swap(binning({ bins: 2 }), binning({ bins: 2, strategy: 'quantile' }))).toThrow(
      'not ["quantile",2]',
    );
    expect(swap(new OutlierFilter(), new OutlierFilter({ threshold: 3 }))).toThrow(
      '["iqr",1.5], not ["iqr",3]',
    );
    expect(swap(new OutlierFilter(), new OutlierFilter({ method: 'percentile' }))).toThrow(
      'not ["percentile",0.01,0.99]',
    );
    expect(
      swap(new OutlierFilter(), new OutlierFilter({ method: 'iqr', action: 'clip' }))().array('x'),
    ).toEqual([1, 2, 3, 4]);
  });

  it('warns of a z-score that had no value to learn from', () => {
    const codesOf = (x) => {
      const codes = [];
      const scaler = new ColumnTransformer({ operations: [{ op: 'zScore', of: 'x' }] });
      scaler.fit(table({ x }), { onWarning: ({ code }) => codes.push(code) });
      return codes;
    };
    expect([codesOf([null, null]), codesOf([null, 1])]).toEqual([['NOTHING_TO_LEARN_FROM'], []]);
  });
});

describe('builders', () => {
  const staff = table({
    person: [1, 1, 1, 2],
    quarter: [1, 2, 3, 1],
    left: [0, 0, 1, 0],
    tenure: [1, 2, null, 3],
    experience: [0, 4, 0, null],
  });

  it('adds features in turn', () => {
    const result = new FeatureBuilder(staff)
      .apply(new NonGroupFeature('ratio', safeDivision(1)('tenure', col('experience'))))
      .apply(new GroupFeature('best', ['person'], { agg: 'min', of: 'ratio' }))
      .apply(
        new WindowFeature(
          'risk',
          ['person'],
          { orderBy: 'quarter', descending: true },
          { op: 'lag', of: '"left"', n: 2, default: 0 },
        ),
      )
      .apply(new WindowFeature('seen', 'person', 'quarter', { op: 'rowNumber' }))
      .toDF();
    expect(valuesOf(result, 'ratio')).toEqual([1, 0.5, null, null]);
    expect(valuesOf(result, 'best')).toEqual([0.5, 0.5, 0.5, null]);
    expect(valuesOf(result, 'risk')).toEqual([1, 0, 0, 0]);
    expect(valuesOf(result, 'seen')).toEqual([1, 2, 3, 1]);
  });

  it('runs a whole workflow, and scores with what it learned', () => {
    const input = table({
      job: ['temp', 'a', 'Temp', 'b', 'c', 'temp'],
      pay: [10, 12, 14, 16, 900, null],
    });
    const levels = [{ name: 'TEMP', match: 'temp' }];
    const workflow = new WorkflowBuilder(input)
      .apply(new OutlierFilter({ columns: 'pay' }))
      .apply(new CategoryHandler({ features: [{ name: 'job', default: 'STAFF', levels }] }))
      .apply(new NonGroupFeature('yearly', 'pay * 12'))
      .apply(new FeatureFilter({ drop: 'pay' }))
      .apply(new Imputer({ by: 'job' }));
    expect(valuesOf(workflow.toDF(), 'yearly')).toEqual([120, 144, 168, 192, 144]);
    const scored = workflow.toModel().transform(table({ job: ['x'], pay: [null] }));
    expect(scored.objects()).toEqual([{ job: 'STAFF', yearly: 168 }]);
  });
});
