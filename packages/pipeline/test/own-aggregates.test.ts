import { readFileSync } from 'node:fs';
import { defineAggregate } from '@featureloom/core';
import { toArrow } from '@featureloom/engine';
import { appendFeatures, describeFeatures } from '@featureloom/features';
import { readTable, writeTable } from '@featureloom/io';
import { window } from '@featureloom/transforms';
import { table } from 'arquero';
import { describe, expect, test } from 'vitest';
import { explainSpec, fitSpec, prepareSpec, runSpec } from '../src/index.js';
import { failureOf, folderWith } from './tables.js';

const events = table({
  id: ['a', 'a', 'a', 'b', 'b'],
  at: ['2024-01-03', '2024-01-01', '2024-01-03', '2024-01-02', '2024-01-04'],
  word: ['z', 'y', 'x', null, 'w'],
  amount: [2, 8, 4, 9, null],
  big: [2n ** 60n + 1n, 5n, 5n, null, null],
});
const tables = { events };

const spelling = {
  name: 'spelling',
  type: 'string',
  start: () => '',
  add: (text, value) => text + value,
  merge: (earlier, later) => earlier + later,
  finish: (text) => text,
};

const specOf = (features, more = { time: 'at' }) => ({
  input: 'events',
  steps: [{ aggregate: { by: 'id', ...more, features } }],
});

function run(changes, feature = {}) {
  const aggregates = [defineAggregate({ ...spelling, ...changes })];
  return runSpec(specOf({ f: { agg: 'spelling', of: 'word', ...feature } }), {
    tables,
    aggregates,
  });
}

describe('an aggregate of your own', () => {
  test('gets values by time and then value, in a spec and in code', async () => {
    expect((await run({})).array('f')).toEqual(['yxz', 'w']);
    const agg = defineAggregate(spelling);
    const untimed = appendFeatures(events, 'id', { f: { agg, of: 'word' } });
    expect(untimed.array('f')).toEqual(['xyz', 'w']);
    const features = { f: { op: agg, of: 'word', size: 2 } };
    const rolling = window(events, { by: 'id', orderBy: 'at', features });
    expect(rolling.array('f')).toEqual(['yz', 'y', 'xz', null, 'w']);
  });

  test('serves labels, categories and trends, and scores', async () => {
    const total = defineAggregate({
      ...{ name: 'total', type: 'float', words: 'All of the' },
      fromValues: (values) => values.reduce((sum, value) => sum + value),
    });
    const spec = specOf(
      { f: { agg: 'total', of: 'amount', fill: 0 } },
      {
        ...{ time: 'at', snapshot: '2024-01-02', categories: { word: ['y'] } },
        trends: { period: '1d', periods: 2, statistics: ['slope'] },
        labels: { next: { agg: 'total', of: 'amount', horizon: '1d' } },
      },
    );
    const options = { tables, aggregates: [total], onWarning: () => {} };
    const rows = (await runSpec(spec, options)).objects();
    expect(rows).toMatchObject([
      { f: 8, f_word_y: 8, f_slope_2x1d: -8, next: 6 },
      { f: 9, f_word_y: 0, f_slope_2x1d: 9, next: null },
    ]);
    const { columns } = await explainSpec(spec, options);
    expect(columns[1].definition).toMatch(/^All of the amount, over/);
    const state = JSON.parse(JSON.stringify(await fitSpec(spec, options)));
    const scorer = await prepareSpec(spec, state, { scored: ['events'], aggregates: [total] });
    expect((await scorer.score(tables)).array('f')).toEqual([8, 9]);
  });

  test('may change its state in add and finish', async () => {
    const agg = defineAggregate({
      ...spelling,
      start: () => [],
      add: (list, value) => (list.push(value), list),
      merge: (earlier, later) => [...earlier, ...later],
      finish: (list) => list.reverse().join(''),
    });
    const rows = table({ step: [1, 2, 3, 4, 5], word: [...'abcde'] });
    const features = { all: { op: agg, of: 'word' }, three: { op: agg, of: 'word', size: 3 } };
    const result = window(rows, { orderBy: 'step', features });
    expect(result.array('all')).toEqual(['a', 'ba', 'cba', 'dcba', 'edcba']);
    expect(result.array('three')).toEqual(['a', 'ba', 'cba', 'dcb', 'edc']);
  });

  test('gets the time from text that orders a window', () => {
    const op = defineAggregate({
      name: 'span',
      type: 'float',
      fromValues: (_, times) => (times.at(-1) - times[0]) / 86_400_000,
    });
    const result = window(events, { by: 'id', orderBy: 'at', features: { f: { op, of: 1 } } });
    expect(result.array('f')).toEqual([2, 0, 2, 0, 2]);
  });

  test('is stopped where its merge changes a state only late', async () => {
    const op = defineAggregate({
      ...{ name: 'most', type: 'float', start: () => ({ most: 0 }), finish: ({ most }) => most },
      add: ({ most }, value) => ({ most: Math.max(most, value) }),
      merge: (earlier, later) => Object.assign(later, { most: Math.max(earlier.most, later.most) }),
    });
    const step = Array.from({ length: 600 }, (_, row) => row);
    const rows = table({ step, value: step.map((row) => (row < 200 ? 0 : 600 - row)) });
    const options = { orderBy: 'step', size: 40, features: { f: { op, of: 'value' } } };
    expect((await failureOf(() => window(rows, options))).message).toContain('changes a state');
  });

  test.each([
    [{ type: 'integer', finish: () => 0, sql: (value) => `avg(${value})` }, 'gives a fraction'],
    [{ sql: (value) => `list(${value})[1] / max(${value})` }, 'outside the aggregate functions'],
    [{ sql: (value) => `sum(${value}) OVER ()` }, 'has OVER'],
  ])('has its SQL checked: %#', async (changes, words) => {
    const aggregates = [defineAggregate({ ...spelling, ...changes })];
    const spec = specOf({ f: { agg: 'spelling', of: 'amount' } });
    const { message } = await failureOf(() =>
      runSpec(spec, { tables, aggregates, engine: 'duckdb' }),
    );
    expect(message).toContain(words);
  });

  const shared = [];
  const pushing = { add: (list, value) => (list.push(value), list), finish: String };
  test.each([
    [{ add: () => null.length }, /throws "Cannot read.* from "add"/],
    [{ add: () => undefined }, /gives nothing from "add"/],
    [{ finish: () => 3 }, /has the type string, but gives the number 3/],
    [{ type: 'integer', finish: () => 0.5 }, /has the type integer, but gives the number 0.5/],
    [{ type: 'date', finish: () => new Date(5) }, /a Date at midnight UTC/],
    [{ finish: async () => '' }, /but gives an object/],
    [
      { ...pushing, start: () => [], merge: (one, other) => (one.push(...other), one) },
      /changes a state in "merge"/,
    ],
    [
      {
        ...pushing,
        start: () => ({ list: shared }),
        add: ({ list }, value) => (list.push(value), { list }),
        merge: (one, other) => [...one, ...other],
      },
      /the state that "start" gives/,
    ],
  ])('names itself and the feature when it fails: %#', async (changes, words) => {
    const { message } = await failureOf(() => run(changes));
    expect(message).toMatch(words);
    expect(message).toMatch(/aggregate "spelling".* in feature "f"/);
  });

  test.each([
    [{ name: 'sum' }, {}, '"sum" is built in'],
    [{ merge: undefined }, {}, '"merge" is not a function in aggregate "spelling"'],
    [{ type: 'text' }, {}, 'Unknown type "text"'],
    [{ takes: 'float' }, {}, 'spelling needs a number, but "word" is text'],
    [{}, { n: 2 }, '"n" has no meaning for spelling'],
    [{}, { agg: 'speling' }, 'Did you mean "spelling"?'],
  ])('is checked: %#', async (changes, feature, words) => {
    expect((await failureOf(() => run(changes, feature))).message).toContain(words);
  });

  test('cannot share its name with another', async () => {
    const [one, other] = [defineAggregate(spelling), defineAggregate(spelling)];
    const features = { f: { agg: one, of: 'word' }, g: { agg: other, of: 'word' } };
    const { message } = await failureOf(() => appendFeatures(events, 'id', features));
    expect(message).toContain('Two aggregates are named "spelling"');
  });
});

describe('lists', () => {
  const features = {
    words: { agg: 'lastValues', of: 'word', n: 2 },
    amounts: { agg: 'lastValues', of: 'amount', n: 5 },
    ids: { agg: 'topValues', of: 'big', n: 2 },
    days: { agg: 'topValues', of: 'date(at)', n: 1 },
  };
  const expected = {
    words: [['z', 'x'], ['w']],
    amounts: [[4, 2, 8], [9]],
    ids: [[5, '1152921504606846977'], null],
    days: [['2024-01-03'], ['2024-01-02']],
  };

  test.each(['memory', 'duckdb'])('keep the type of their items on %s', async (engine) => {
    const result = await runSpec(specOf(features), { tables, engine });
    const path = folderWith({})('lists.parquet');
    await writeTable(result, path);
    for (const rows of [result, await readTable(path)]) {
      for (const [name, lists] of Object.entries(expected)) expect(rows.array(name)).toEqual(lists);
      expect([...toArrow(rows).getChild('ids').get(0)]).toEqual([5n, 2n ** 60n + 1n]);
    }
  });
});

test('a list with an infinity is written as valid JSON', async () => {
  const spec = specOf({
    f: { agg: 'lastValues', of: 'exp(amount * 100)', where: 'amount > 5', n: 1 },
  });
  const path = folderWith({})('lists.json');
  await writeTable(await runSpec(spec, { tables }), path);
  expect(JSON.parse(readFileSync(path, 'utf8'))[0].f).toEqual(['Infinity']);
});

test('a decayed sum of later events warns that they grow', async () => {
  const labels = { next: { agg: 'decayedSum', halfLife: '1d', horizon: '2d' } };
  const warnings = [];
  const spec = specOf({}, { time: 'at', snapshot: '2024-01-01', labels });
  const result = await runSpec(spec, { tables, onWarning: ({ code }) => warnings.push(code) });
  expect(result.get('next', 0)).toBeCloseTo(4);
  expect(warnings).toContain('GROWING_WEIGHTS');
});

describe('parameters and names', () => {
  test.each([
    [{ agg: 'argMax', of: 'word' }, 'argMax has no "rankBy" in feature "f"'],
    [{ agg: 'nthLast', of: 'word', n: 0 }, 'Give a whole number from 1 to 10000'],
    [{ agg: 'mean', of: 'amount', weight: 'amount' }, 'Remove it, or use weightedMean'],
    [{ agg: 'correlation', of: 'amount', with: 'word' }, '"with" needs a number'],
    [{ agg: 'decayedSum', halfLife: '3d' }, 'decayedSum needs a cutoff'],
    [{ agg: 'avg' }, 'Did you mean "mean"?'],
    [{ agg: 'nunique' }, 'Did you mean "countDistinct"?'],
    [{ agg: 'NUM_UNIQUE' }, 'Did you mean "countDistinct"?'],
    [{ agg: 'std' }, 'Did you mean "stddev"?'],
    [{ agg: 'longest_streak' }, 'Did you mean "longestStreak"?'],
    ...['sem', 'bin', 'least', 'medianDaysBetween', 'nthFirst'].map((agg) => [
      { agg },
      'Choose from',
    ]),
    ...['sinh', 'asinh', 'cot', 'lead', 'bround', 'log3', 'seconds'].map((name) => [
      { agg: 'sum', of: `${name}(amount)` },
      'The manual lists',
    ]),
  ])('%j', async (feature, words) => {
    const { message } = await failureOf(() => runSpec(specOf({ f: feature }), { tables }));
    expect(message).toContain(words);
  });

  test('a second argument is described, and counts as a source', () => {
    const [{ definition, sourceColumns }] = describeFeatures({
      f: { agg: 'weightedMean', of: 'price', weight: 'units' },
    });
    expect(definition).toMatch(/^Mean of price weighted by units, over/);
    expect(sourceColumns).toEqual(['price', 'units']);
  });
});
