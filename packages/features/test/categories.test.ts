import { readFileSync } from 'node:fs';
import { from } from 'arquero';
import { expect, test } from 'vitest';
import { FeatureFactory, FeatureSet, appendFeatures } from '../src/index.js';
import { labelValues } from '../src/model/value-labels.js';
import { categories, endOfMarch, rows, sales, spend, warningsOf, windows } from './fixtures.js';

const count = new FeatureSet({ n: { agg: 'count' } });
const split = (choices, total = false) => count.multiply(categories(choices, total));

test('a value keeps its letters and digits', () => {
  const values = ['DRUG GM', '-MEAT--PCKGD.', 'Crème brûlée', 'हिंदी', 1.5, true];
  expect(labelValues(values)).toEqual([
    'DRUG_GM',
    'MEAT_PCKGD',
    'Crème_brûlée',
    'हिंदी',
    '1_5',
    'true',
  ]);
});

test('a suffix is FNV-1a of the value, and never changes', () => {
  const hash = (text) =>
    [...Buffer.from(`=${text}`)]
      .reduce((sum, byte) => ((sum ^ BigInt(byte)) * 16777619n) % 2n ** 32n, 2166136261n)
      .toString(16)
      .padStart(8, '0');
  expect(labelValues(['a', 'A', '€'])).toEqual([`a_${hash('a')}`, `A_${hash('A')}`, hash('€')]);
});

test('names that would collide are distinct ignoring case, whatever the row order', () => {
  const values = ['null', 'a b', 'a_b', 'A', 'a', '€', '$'];
  const events = values.map((kind, index) => ({ kind, amount: index + 1 }));
  const set = new FeatureSet({ spend }).multiply(categories({ kind: 'auto' }, false));
  const [result] = appendFeatures(from(events), [], set).objects();
  expect(new Set(Object.keys(result).map((name) => name.toLowerCase())).size).toBe(7);
  expect(Object.values(result).sort()).toEqual([1, 2, 3, 4, 5, 6, 7]);
  expect(appendFeatures(from(events.toReversed()), [], set).objects()).toEqual([result]);
  const listed = new FeatureSet({ spend }).multiply(categories({ kind: values }, false));
  expect(appendFeatures(from(events), [], listed).objects()).toEqual([result]);
});

test('null differs from "null", -1 from 1, and one column from another', () => {
  expect(split({ kind: [null, 'null'], step: [-1, 1, '1'], a: ['b_c'], a_b: ['c'] }).size).toBe(6);
  const events = rows(['kind'], [null], [null], ['null']);
  const [result] = appendFeatures(events, [], split({ kind: [null, 'null'] })).objects();
  expect(Object.values(result)).toEqual([2, 1]);
});

test('found values are those before the latest cutoff', () => {
  const namesAt = (options) =>
    appendFeatures(sales, 'id', split({ shop: 'auto' }), { time: 'at', ...options })
      .columnNames()
      .filter((name) => name.startsWith('n_'))
      .join(' ');
  const cutoffs = { table: rows(['id', 'on'], ['b', '2024-03-05'], ['b', null]), time: 'on' };
  expect(namesAt({})).toBe('n_shop_x n_shop_y n_shop_z');
  expect(namesAt({ snapshots: ['2024-01-31', '2024-04-01'] })).toBe('n_shop_x n_shop_y');
  expect(namesAt({ cutoffs })).toBe('n_shop_x');
  expect(namesAt({ cutoffs, includeCutoff: true })).toBe('n_shop_x n_shop_y');
});

test('a value that was not yet recorded is not found', () => {
  const events = rows(
    ['at', 'known', 'kind'],
    ['2024-01-01', '2024-01-01', 'A'],
    ['2024-01-02', '2024-05-01', 'B'],
  );
  const options = { ...endOfMarch, knownAt: 'known' };
  expect(appendFeatures(events, [], split({ kind: 'auto' }), options).objects()).toEqual([
    { n_kind_A: 1 },
  ]);
});

test('top takes the most frequent, then the smallest, and never null', () => {
  const events = rows(['kind'], ...['c', 'c', 'b', 'a', null, null, null].map((kind) => [kind]));
  const result = appendFeatures(events, [], split({ kind: { top: 2 } }));
  expect(result.columnNames()).toEqual(['n_kind_c', 'n_kind_a']);
});

test('found categories cross with others, and can be referred to', () => {
  const crossed = split({ shop: { top: 1 } }).multiply(categories({ id: 'auto' }, false));
  const gap = { gap: { expr: 'n_shop_x_id_a - n_shop_x_id_b', multiply: false } };
  expect(appendFeatures(sales, [], [crossed, gap]).objects()).toEqual([
    { n_shop_x_id_a: 2, n_shop_x_id_b: 1, gap: 1 },
  ]);
});

test('scoring gives the columns of the fit, whatever categories it meets', () => {
  const ff = new FeatureFactory();
  const set = split({ kind: 'auto' }, true);
  const sample = JSON.parse(readFileSync(new URL('state-v1.json', import.meta.url), 'utf8'));
  expect(ff.fit(rows(['kind'], ['A'], ['B']), [], set)).toEqual(sample);
  const later = rows(['kind'], ['A'], ['C']);
  expect(ff.transform(later, [], set, sample).objects()).toEqual([
    { n: 2, n_kind_A: 1, n_kind_B: 0 },
  ]);
  expect(() => ff.transform(later, [], set, { ...sample, version: 2 })).toThrow(/upgrade it/);
  expect(() => ff.transform(later, [], set, undefined)).toThrow(/There is no Featureloom state/);
  expect(() => ff.transform(later, [], split({ kind: { top: 1 } }), sample)).toThrow(/Fit again/);
});

test('a column without values draws a warning, and one with too many an error', () => {
  const set = split({ kind: 'auto' }, true);
  const warnings = warningsOf((onWarning) =>
    appendFeatures(rows(['kind'], [null]), [], set, { onWarning }),
  );
  expect(warnings).toMatchObject([{ code: 'NO_CATEGORIES' }]);
  const ids = from(Array.from({ length: 10_001 }, (_, kind) => ({ kind })));
  expect(() => appendFeatures(ids, [], set)).toThrow(/top: N/);
  expect(() => appendFeatures(sales, [], split({ shopp: 'auto' }))).toThrow(/mean "shop"/);
});

test('500 categories, 4 windows and 5 aggregates give 10,000 right columns', () => {
  const days = ['2024-03-31', '2024-03-30', '2024-03-29', '2024-03-28'];
  const events = Array.from({ length: 500 }, (_, kind) =>
    days.map((at, age) => ({ at, kind, amount: kind + age })),
  );
  const aggregates = ['sum', 'count', 'min', 'max', 'mean'];
  const set = new FeatureSet(aggregates.map((agg) => ({ [agg]: { agg, of: 'amount' } })))
    .multiply(windows('1d', '2d', '3d', '4d'))
    .multiply(categories({ kind: 'auto' }, false));
  const result = appendFeatures(from(events.flat()), [], set, endOfMarch);
  const expected = new Map();
  for (let kind = 0; kind < 500; kind++) {
    for (const n of [1, 2, 3, 4]) {
      const mean = kind + (n - 1) / 2;
      const values = { sum: mean * n, count: n, min: kind, max: kind + n - 1, mean };
      for (const agg of aggregates) expected.set(`${agg}_${n}d_kind_${kind}`, values[agg]);
    }
  }
  expect(result.numCols()).toBe(10_000);
  expect([...expected].filter(([name, value]) => result.get(name, 0) !== value)).toEqual([]);
});

test('a listed value draws a warning only where it is absent and another is spelt much like it', () => {
  const events = rows(['kind'], ['GROCERY'], ['PRODUCE']);
  const warningsFor = (values) =>
    warningsOf((onWarning) => appendFeatures(events, [], split({ kind: values }), { onWarning }));
  expect(warningsFor(['Grocery', 'PRODUCE'])).toEqual([
    { code: 'ABSENT_CATEGORY', message: expect.stringMatching(/"Grocery".*mean "GROCERY"/) },
  ]);
  expect(warningsFor(['FUEL', 'PRODUCE'])).toEqual([]);
  expect(warningsFor(['Grocery', 'GROCERY'])).toEqual([]);
});
