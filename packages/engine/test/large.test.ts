// Tables of many blocks and chunks. Worker threads run built code, so this test does too.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { aggregateNode, column, parseWindow } from '@featureloom/core/internal';
import { table } from 'arquero';
import { expect, test } from 'vitest';
import { withTypes } from '../src/index.js';
import { NumberColumn } from '../src/columns/column.js';
import { Plans } from './plans.js';

const seconds = (length, at) =>
  new NumberColumn(
    'timestamp',
    Float64Array.from({ length }, (_, row) => at(row) * 1e6),
  );

function atOwnTimes(events, aggregations, window, options = {}) {
  const plans = new Plans();
  const input = plans.scan(events);
  const measures = aggregations.map((agg) => ({
    name: agg,
    aggregation: { agg, of: column('value') },
    window: parseWindow(window).window,
  }));
  const cutoffs = { table: input, time: 'time' };
  return plans.run(
    aggregateNode(input, { by: ['key'], time: 'time', cutoffs, measures, ...options }),
  );
}

function firstMismatch(result, name, expected) {
  return result.array(name).findIndex((value, row) => value !== expected(row));
}

test('one key with 200,000 events and cutoffs, in any order', () => {
  const length = 200_000;
  const rank = (row) => (row * 7919) % length;
  const value = Float64Array.from({ length }, (_, row) => rank(row));
  const events = table({ key: new Int32Array(length), time: seconds(length, rank), value });
  const result = atOwnTimes(events, ['count', 'max', 'countDistinct', 'median', 'mode'], 'all');
  const orNull = (formula) => (row) => (rank(row) === 0 ? null : formula(rank(row)));
  expect([
    firstMismatch(result, 'count', rank),
    firstMismatch(result, 'countDistinct', rank),
    firstMismatch(
      result,
      'max',
      orNull((before) => before - 1),
    ),
    firstMismatch(
      result,
      'median',
      orNull((before) => (before - 1) / 2),
    ),
    firstMismatch(
      result,
      'mode',
      orNull(() => 0),
    ),
  ]).toEqual([-1, -1, -1, -1, -1]);
});

test('one key with 200,000 events and a few cutoffs, beside small keys', () => {
  const length = 200_000;
  const rank = (row) => (row * 7919) % length;
  const keyOf = (rank) => (rank % 1000 === 999 ? 1 : 0);
  const value = Float64Array.from({ length }, (_, row) => rank(row));
  const events = table({ key: value.map(keyOf), time: seconds(length, rank), value });
  const asked = [
    [0, 0],
    [0, 7200],
    [1, 7200],
    [0, 150_001],
    [0, 7200],
    [1, 999],
    [0, 203_599],
  ];
  const cutoffs = table({
    key: asked.map(([key]) => key),
    time: seconds(asked.length, (row) => asked[row][1]),
  });
  const plans = new Plans();
  const measures = ['sum', 'min', 'last'].map((agg) => ({
    name: agg,
    aggregation: { agg, of: column('value') },
    window: parseWindow('1h').window,
  }));
  const result = plans.run(
    aggregateNode(plans.scan(events), {
      by: ['key'],
      time: 'time',
      cutoffs: { table: plans.scan(cutoffs), time: 'time' },
      measures,
    }),
  );
  const expected = asked.map(([key, time]) => {
    const hour = Array.from({ length: 3600 }, (_, second) => time - 3600 + second);
    const seen = hour.filter((rank) => rank >= 0 && rank < length && keyOf(rank) === key);
    return [seen.reduce((sum, rank) => sum + rank, 0), seen[0] ?? null, seen.at(-1) ?? null];
  });
  expect(result.objects().map(({ sum, min, last }) => [sum, min, last])).toEqual(expected);
});

test('many keys keep their own events across blocks', () => {
  const [length, keyCount] = [300_000, 10_007];
  const keyOf = (row) => (row % keyCount) * 1_000_003;
  const turnOf = (row) => Math.floor(row / keyCount);
  const key = Float64Array.from({ length }, (_, row) => keyOf(row));
  const events = table({ key, time: seconds(length, (row) => -turnOf(row)), value: key });
  const later = (row) => Math.min(3, Math.floor((length - 1 - row) / keyCount));
  const result = atOwnTimes(events, ['sum'], '3s');
  expect(firstMismatch(result, 'sum', (row) => later(row) * keyOf(row))).toBe(-1);
});

test('each of many columns keeps its own values in each of many small categories', () => {
  const [length, keyCount, kindCount, columnCount] = [40_000, 25, 16, 7];
  const fill = (valueAt) => Float64Array.from({ length }, (_, row) => valueAt(row));
  const names = Array.from({ length: columnCount }, (_, index) => `value${index}`);
  const events = table({
    key: fill((row) => row % keyCount),
    kind: fill((row) => row % kindCount),
    ...Object.fromEntries(names.map((name, index) => [name, fill((row) => row * (index + 1))])),
  });
  const kinds = Array.from({ length: kindCount }, (_, kind) => kind);
  const measures = names.flatMap((name) =>
    kinds.map((kind) => ({
      name: `${name}_${kind}`,
      aggregation: { agg: 'sum', of: column(name) },
      categories: [{ column: 'kind', value: kind }],
    })),
  );
  const plans = new Plans();
  const result = plans.run(aggregateNode(plans.scan(events), { by: ['key'], measures }));
  const rowSums = kinds.map(() => new Array(keyCount).fill(0));
  for (let row = 0; row < length; row++) rowSums[row % kindCount][row % keyCount] += row;
  expect(measures.map(({ name }) => [...result.array(name)])).toEqual(
    names.flatMap((_, index) => rowSums.map((sums) => sums.map((sum) => sum * (index + 1)))),
  );
});

test('one key with many cutoffs sees each event only once it is known', () => {
  const length = 70_000;
  const events = table({
    key: new Int32Array(length),
    time: seconds(length, (row) => row),
    known: seconds(length, (row) => row + (row % 2) * 100),
    value: Float64Array.from({ length }, (_, row) => row),
  });
  const options = { knownAt: 'known' };
  const result = atOwnTimes(events, ['count', 'countDistinct'], 'all', options);
  const seen = (row) => Math.ceil(row / 2) + Math.max(0, Math.floor((row - 100) / 2));
  expect(firstMismatch(result, 'count', seen)).toBe(-1);
  expect(firstMismatch(result, 'countDistinct', seen)).toBe(-1);
});

test('a sum of integers is exact or an error', () => {
  const sumOf = (value) => {
    const events = table({
      key: value.map(() => 1),
      time: seconds(value.length, (row) => row),
      value,
    });
    return atOwnTimes(withTypes(events, { value: 'integer' }), ['sum'], 'all')
      .array('sum')
      .at(-1);
  };
  expect(sumOf([2 ** 52, 2 ** 52 - 1, 0])).toBe(Number.MAX_SAFE_INTEGER);
  expect(BigInt(sumOf([2 ** 53 - 1, 2, -2, 0]))).toBe(2n ** 53n - 1n);
  expect(sumOf([-(2 ** 52), -(2 ** 52), -1, 0])).toBe(-(2n ** 53n) - 1n);
  expect(() => sumOf([2n ** 63n - 1n, 1n, 0n])).toThrow('64 bits in feature "sum"');
});

test('a result that cannot fit is refused before it is allocated', () => {
  const events = table({ key: new Int32Array(6e6), time: seconds(6e6, () => 0) });
  const plans = new Plans();
  const input = plans.scan(events);
  const aggregation = { agg: 'count' };
  const measures = Array.from({ length: 60_000 }, (_, index) => ({
    name: `f${index}`,
    aggregation,
  }));
  const node = aggregateNode(input, {
    by: ['key'],
    time: 'time',
    cutoffs: { table: input, time: 'time' },
    measures,
  });
  expect(() => plans.run(node)).toThrow(/needs about 2,880.1 GB.*DuckDB/);
});

test('runs that share worker threads give the same bits as one thread, and stop at a signal', () => {
  const script = fileURLToPath(new URL('./threads.js', import.meta.url));
  const report = JSON.parse(execFileSync(process.execPath, [script], { encoding: 'utf8' }));
  expect(report).toEqual({
    differences: [],
    columns: 19,
    workers: 2,
    warnings: [],
    stopped: 'enough',
  });
});
