// Steps of a spec, with answers worked out by hand.
import type { Rows, Value } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { rowsOf } from '@featureloom/engine/internal';
import { fitSpec, runSpec, transformSpec } from '@featureloom/pipeline';
import type { EngineOptions, StepSpec } from '@featureloom/pipeline';
import { expect, test } from 'vitest';
import { columnOf, eventsOf } from './examples.js';
import { numbers, tableOf } from './harness.js';

type Run = (
  tables: Record<string, TableInput>,
  steps: StepSpec[],
  timeZone?: string,
) => Promise<Rows>;

const onWarning = (): void => undefined;
const sum = { agg: 'sum', of: 'value' };

export function testSteps(engine: EngineOptions): void {
  const run: Run = async (tables, steps, timeZone) =>
    rowsOf(await runSpec({ input: 'rows', steps, timeZone }, { tables, engine, onWarning }));
  for (const declare of [testRowOrder, testPeriods, testClocks, testTimeOffsets, testRefusals])
    declare(run);
  testEncodings(run, engine);
}

function testRowOrder(run: Run): void {
  const rows = tableOf({
    key: ['string', ['b', null, 'a', 'b', null, 'B']],
    value: ['float', [1, 2, null, 1, 3, -Infinity]],
    row: ['integer', [0, 1, 2, 3, 4, 5]],
  });
  test.each<[StepSpec, number[]]>([
    [{ sort: [{ key: 'desc' }] }, [0, 3, 2, 5, 1, 4]],
    [{ sort: 'value' }, [5, 0, 3, 1, 4, 2]],
    [{ distinct: { by: 'key', orderBy: 'value', keep: 'last' } }, [2, 3, 4, 5]],
    [{ distinct: { by: 'key', orderBy: { value: 'desc' } } }, [0, 2, 4, 5]],
  ])('%j', async (step, expected) => {
    expect(columnOf(await run({ rows }, [step]))).toEqual(expected);
  });

  test('a union matches names, widens integers and fills in nulls', async () => {
    const more = tableOf({ ROW: ['float', [0.5]], note: ['string', ['new']] });
    expect(await run({ rows, more }, [{ limit: 1 }, { union: ['more'] }])).toEqual([
      ['b', 1, 0, null],
      [null, null, 0.5, 'new'],
    ]);
  });
}

function testPeriods(run: Run): void {
  const rows = tableOf({
    id: ['string', [null, 'a', 'a', 'never', 'a']],
    time: ['timestamp', ['2024-01-15T00:00', '2024-01-07T23:59', '2024-01-21T12:00', null, null]],
    value: ['integer', [1, 10, 100, 5, 5]],
  });
  const weekly = { by: 'id', time: 'time', every: '1w' };

  test('each key runs from its first week to the last of all', async () => {
    const features = { sum, age: { agg: 'daysSinceLast', where: 'value <> 10', fill: -1 } };
    expect(await run({ rows }, [{ resample: { ...weekly, features } }])).toEqual([
      ['a', '2024-01-01', 10, -1],
      ['a', '2024-01-08', 0, -1],
      ['a', '2024-01-15', 100, 0.5],
      [null, '2024-01-15', 1, 7],
    ]);
  });

  test('"from" and "to" hold for every key', async () => {
    const resample = { ...weekly, from: '2024-01-03', to: '2024-01-08', features: { sum } };
    expect(columnOf(await run({ rows }, [{ resample }]))).toEqual([10, 0, 0, 0]);
  });
}

function testClocks(run: Run): void {
  test('a day of 25 hours has 25 hourly periods, and 4 of six hours', async () => {
    const rows = eventsOf(['11-03T05:30Z', 1], ['11-03T06:30Z', 2], ['11-04T04:59Z', 4]);
    const day = { time: 'time', from: '2024-11-03', to: '2024-11-03', features: { sum } };
    const hours = await run({ rows }, [{ resample: { ...day, every: '1h' } }], 'America/New_York');
    expect(columnOf(hours)).toEqual([0, 1, 2, ...Array<number>(21).fill(0), 4]);
    const parts = await run({ rows }, [{ resample: { ...day, every: '6h' } }], 'America/New_York');
    expect(parts.map(([start, total]) => [String(start).slice(11, 13), total])).toEqual([
      ['04', 3],
      ['11', 0],
      ['17', 0],
      ['23', 4],
    ]);
  });
}

function testTimeOffsets(run: Run): void {
  const rows = eventsOf(
    ['01-01', 1],
    ['01-01', 2],
    ['01-02', 4],
    ['01-08', 8],
    ['01-09T12:00', 16],
  );

  test('lags and frames by time', async () => {
    const features = {
      week: { op: 'lag', of: 'value', n: '7d', default: -1 },
      next: { op: 'lead', of: 'value', n: '1d' },
      days: { op: 'diff', of: 'time' },
      moved: { op: 'sum', of: 'value', size: '6d', shift: '1d' },
      all: { op: 'sum', of: 'value', shift: '1d' },
      two: { op: 'sum', of: 'value', size: 2, shift: '1d' },
    };
    const result = await run({ rows }, [{ window: { orderBy: 'time', features } }]);
    expect(result.map((row) => row.slice(3))).toEqual([
      [-1, 4, null, null, null, null],
      [-1, 4, 0, null, null, null],
      [-1, null, 1, 3, 3, 3],
      [2, null, 6, 4, 7, 6],
      [-1, null, 1.5, 8, 15, 12],
    ]);
  });

  test('a pause of exactly the gap does not end a session', async () => {
    const result = await run({ rows }, [{ sessions: { by: 'id', time: 'time', gap: '1d' } }]);
    expect(columnOf(result)).toEqual([1, 1, 1, 2, 3]);
  });
}

function testRefusals(run: Run): void {
  test('an enormous cross join is refused with its size', async () => {
    const rows = numbers(40_000, { id: ['integer', (row) => row] });
    await expect(
      run({ rows }, [{ join: { table: 'rows', how: 'cross', prefix: 'other_' } }]),
    ).rejects.toThrow(/40,000 rows with 40,000 would give about 1,600,000,000 rows/);
  });

  test('an enormous resample is refused with its size', async () => {
    const rows = tableOf({ time: ['date', ['1970-01-01', '2020-01-01']] });
    await expect(run({ rows }, [{ resample: { time: 'time', every: '1s' } }])).rejects.toThrow(
      /1 key would give about 1,577,836,801 rows/,
    );
  });
}

function testEncodings(run: Run, engine: EngineOptions): void {
  const labelled = (labels: Value[]): TableInput =>
    tableOf({
      shop: ['string', ['a', 'b', 'a', 'a', null]],
      day: ['date', ['2024-01-01', '2024-01-01', '2024-01-02', '2024-01-03', '2024-01-03']],
      label: ['float', labels],
    });
  const rows = labelled([4, 2, 9, 1, 4]);
  const encoding = (more: object): StepSpec[] => [
    {
      transform: [
        { op: 'targetEncode', of: 'shop', as: 'rate', label: 'label', smoothing: 1, ...more },
      ],
    },
  ];

  test('a training row sees the labels that were known by its time', async () => {
    expect(columnOf(await run({ rows }, encoding({ time: 'day' })))).toEqual([
      null,
      null,
      3.5,
      6,
      null,
    ]);
    expect(columnOf(await run({ rows }, encoding({ time: 'day', delay: '2d' })))).toEqual([
      null,
      null,
      null,
      3.5,
      null,
    ]);
  });

  test('with folds, a label moves other rows, and its own not by a bit', async () => {
    const before = columnOf(await run({ rows }, encoding({})));
    const after = columnOf(await run({ rows: labelled([1e9 / 7, 2, 9, 1, 4]) }, encoding({})));
    expect(after[0]).toBe(before[0]);
    expect(after[2]).toBeGreaterThan(1e7);
  });

  test('scoring uses all of training, and needs no label', async () => {
    const spec = { steps: encoding({ time: 'day' }) };
    const state = await fitSpec(spec, { tables: { rows }, engine, onWarning });
    const tables = { rows: tableOf({ shop: ['string', ['a', 'b', 'new', null]] }) };
    const scored = await transformSpec(spec, state, { tables, engine, onWarning });
    expect(columnOf(rowsOf(scored))).toEqual([4.5, 3, 4, null]);
  });
}
