import { aggregateNode, parseExpression, windowNode } from '@featureloom/core/internal';
import { autocorrelationNode } from '@featureloom/timeseries/internal';
import type { AggregateName, Rows, Value } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { Decimal, Table, makeData, makeVector } from 'apache-arrow';
import { expect, test } from 'vitest';
import {
  columnOf,
  cutoffsOf,
  derived,
  eventsOf,
  measure,
  measured,
  rollingSums,
} from './examples.js';
import { runScenario, tableOf } from './harness.js';
import type { OpenEngine } from './harness.js';

async function overTwoRows(
  open: OpenEngine,
  agg: AggregateName,
  values: Value[],
): Promise<Value[]> {
  const rows = tableOf({
    step: ['integer', values.map((_, step) => step)],
    value: ['float', values],
  });
  const operation = {
    kind: 'rolling',
    aggregation: { agg, of: parseExpression('value') },
    size: 2,
  } as const;
  const outcome = await runScenario(open, {
    tables: { rows },
    plan: (scan) =>
      windowNode(scan('rows'), { orderBy: ['step'], columns: [{ name: agg, operation }] }),
  });
  return columnOf(outcome.rows);
}

async function sums(open: OpenEngine, events: TableInput, by: string[]): Promise<Rows> {
  const { rows } = await runScenario(open, {
    tables: { events },
    plan: (scan) => aggregateNode(scan('events'), { by, measures: [measure('sum')] }),
  });
  return rows;
}

/** Faults of other tools in floating-point arithmetic. */
export function testPrecision(open: OpenEngine): void {
  test('infinity leaves a frame', async () => {
    expect(await overTwoRows(open, 'sum', ['Infinity', 1, 1, 1])).toEqual([
      'Infinity',
      'Infinity',
      2,
      2,
    ]);
  });

  test('a large value leaves a frame', async () => {
    expect((await overTwoRows(open, 'stddev', [1e17, 3e17, 20, 25])).at(-1)).toBeCloseTo(
      3.5355339,
      7,
    );
  });

  test("a large value leaves a cutoff's window", async () => {
    const events = eventsOf(['01-01', 1e17], ['01-02', 3e17], ['03-01', 20], ['03-02', 25]);
    const measures = [measure('sum', '1m'), measure('variance', '1m')];
    const rows = await measured(open, { events, cutoffs: cutoffsOf('01-03', '03-03'), measures });
    expect(rows[1]).toEqual([45, 12.5]);
  });

  test('moments keep their digits far from zero', async () => {
    const events = eventsOf(...[0, 0, 0, 4].map((value) => ['01-01', 1e9 + value] as const));
    const measures = [measure('variance'), measure('skewness'), measure('kurtosis')];
    const [row] = await measured(open, { events, measures });
    expect(row).toEqual(
      [4, 2 / Math.sqrt(3), -2 / 3].map((value): unknown => expect.closeTo(value, 5)),
    );
  });

  test('a constant series has no autocorrelation', async () => {
    const series = tableOf({
      time: ['integer', [1, 2, 3, 4, 5, 6]],
      value: ['float', [5, 5, 5, 5, 5, 5]],
    });
    const { rows } = await runScenario(open, {
      tables: { series },
      plan: (scan) => autocorrelationNode(scan('series'), { time: 'time', value: 'value' }),
    });
    expect(rows).toEqual([[null]]);
  });
}

/** Faults of other tools in keeping values intact. */
export function testValues(open: OpenEngine): void {
  test('large ids stay apart', async () => {
    const ids = ['9007199254740992', '9007199254740993'];
    const rows = await sums(open, tableOf({ id: ['integer', ids], value: ['integer', [1, 10]] }), [
      'id',
    ]);
    expect(rows.flat()).toEqual([ids[0], 1, ids[1], 10]);
  });

  test('padded ids stay apart', async () => {
    const rows = await sums(
      open,
      tableOf({ id: ['string', ['7', '007']], value: ['integer', [1, 10]] }),
      ['id'],
    );
    expect(rows.flat()).toEqual(['007', 10, '7', 1]);
  });

  test('decimals keep their scale', async () => {
    const data = new Uint32Array(BigInt64Array.of(1234n, 0n, -5n, -1n).buffer);
    const value = makeVector(makeData({ type: new Decimal(2, 10, 128), length: 2, data }));
    expect((await sums(open, new Table({ value }), []))[0][0]).toBeCloseTo(12.29, 12);
  });

  test('without events, counts are 0 and means are null', async () => {
    const measures = [measure('count', '7d'), measure('mean', '7d')];
    const cutoffs = cutoffsOf('01-02');
    const eventOf = (id: string, value: Value): ReturnType<typeof tableOf> =>
      tableOf({
        id: ['string', [id]],
        time: ['date', ['2024-01-01']],
        value: [value ? 'float' : 'unknown', [value]],
      });
    for (const events of [eventOf('b', 1), eventsOf(), eventOf('a', null)]) {
      expect(await measured(open, { events, cutoffs, measures })).toEqual([[0, null]]);
    }
    expect(
      await measured(open, { events: eventsOf(), by: [], measures: [measure('count')] }),
    ).toEqual([[0]]);
  });
}

/** Floats against the constants that people write. */
export function testConstants(open: OpenEngine): void {
  test('single precision equals the constant that it was written as', async () => {
    const rows = new Table({ rate: makeVector(Float32Array.of(0.05, 0.1, 0.7, -19.99)) });
    const expected = {
      'rate = 0.1': [false, true, false, false],
      'rate <> 0.7': [true, true, false, true],
      'rate <= 0.1': [true, true, false, true],
      '0.1 < rate': [false, false, true, false],
      'rate < 0.7': [true, true, false, true],
      'rate between 0.1 and 0.7': [false, true, true, false],
      'rate in (0.7, -19.99)': [false, false, true, true],
      'nullif(rate, 0.1) is null': [false, true, false, false],
    };
    expect(await derived(open, rows, Object.keys(expected))).toEqual(expected);
    const measures = [
      {
        name: 'tenths',
        aggregation: { agg: 'count' },
        categories: [{ column: 'rate', value: 0.1 }],
      },
    ] as const;
    const counted = await runScenario(open, {
      tables: { rows },
      plan: (scan) => aggregateNode(scan('rows'), { measures }),
    });
    expect(counted.rows).toEqual([[1]]);
  });

  test('double precision keeps all of its digits against a constant', async () => {
    const rows = tableOf({ x: ['float', [0.1000000001, 1_000_000, 1234567.125]] });
    const expected = {
      'x <= 0.1': [false, false, false],
      'x in (1000000.01, 1234567.1)': [false, false, false],
    };
    expect(await derived(open, rows, Object.keys(expected))).toEqual(expected);
  });
}

/** Faults at the edges of number types. */
export function testNumberTypes(open: OpenEngine): void {
  test('sums of integers are exact to 64 bits', async () => {
    const values = [2n ** 53n - 1n, 2n, 2n ** 62n + 1n, -(2n ** 62n) - 2n, -(2n ** 62n) + 2n];
    const asValue = (sum: bigint): Value =>
      Number.isSafeInteger(Number(sum)) ? Number(sum) : `${sum}`;
    const events = tableOf({
      id: ['string', ['a', 'a', 'b', 'c', 'c']],
      time: ['integer', [1, 2, 3, 4, 5]],
      value: ['integer', values.map(String)],
    });
    expect(columnOf(await sums(open, events, ['id']))).toEqual(
      [2n ** 53n + 1n, 2n ** 62n + 1n, -(2n ** 63n)].map(asValue),
    );
    expect(await rollingSums(open, events, 2)).toEqual(
      values.map((value, row) => asValue(value + (values[row - 1] ?? 0n))),
    );
  });

  test('values that differ only by rounding have no shape', async () => {
    const events = eventsOf(['01-01', 0.3], ['01-02', 0.3], ['01-03', 0.1 + 0.2]);
    const measures = [measure('skewness'), measure('kurtosis')];
    expect(await measured(open, { events, measures })).toEqual([[null, null]]);
  });
}
