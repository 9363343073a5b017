import { withTypes } from '@featureloom/engine';
import { ColumnTransformer, Pipeline, transform } from '@featureloom/transforms';
import { table } from 'arquero';
import { describe, expect, test } from 'vitest';
import { explainSpec, runSpec } from '../src/index.js';

const daysOf = (days) => days.map((day) => `2024-01-${String(day).padStart(2, '0')}`);
const salesOn = (days) =>
  withTypes(table({ shop: days.map(() => 'a'), day: daysOf(days), units: days }), { day: 'date' });
const sales = salesOn([1, 2, 3, 5, 6, 7, 8, 11, 12]);
const units = { agg: 'sum', of: 'units' };
const weekly = { resample: { by: 'shop', time: 'day', every: '1w', features: { units } } };
const atSnapshot = (snapshot) => ({
  aggregate: { by: 'shop', time: 'day', snapshot, features: { units } },
});
const lag = (n) => ({
  window: { by: 'shop', orderBy: 'day', features: { before: { op: 'lag', of: 'units', n } } },
});

async function warningsOf(code, steps, tables = { sales }, specTables = undefined) {
  const warnings = [];
  await runSpec(
    { input: 'sales', tables: specTables, steps },
    { tables, onWarning: (one) => warnings.push(one) },
  );
  return warnings.filter((one) => one.code === code).map(({ message }) => message);
}

describe('a lag by rows', () => {
  test('warns of gaps in a regular series, and offers the cures', async () => {
    const [message] = await warningsOf('LAG_OVER_GAPS', [lag(7)]);
    expect(message).toMatch(/"before".* steps by 1d and has gaps \(25% .*"n: 7d".*"resample"/);
  });

  test.each([
    ['by time', sales, '7d'],
    ['without gaps', salesOn([1, 2, 3, 4]), 1],
    ['over irregular days', salesOn([1, 2, 5, 9, 14, 20, 27]), 1],
    ['over events that share days', salesOn([1, 1, 2, 2, 3, 5, 6]), 1],
  ])('is quiet %s', async (_, rows, n) => {
    expect(await warningsOf('LAG_OVER_GAPS', [lag(n)], { sales: rows })).toEqual([]);
  });
});

test('a step of months over month ends warns', async () => {
  const months = (...days) => ({
    sales: withTypes(table({ shop: ['a', 'a'], day: days, units: [1, 2] }), { day: 'date' }),
  });
  const [message] = await warningsOf('MONTH_ENDS', [lag('1m')], months('2024-03-31', '2024-04-30'));
  expect(message).toMatch(/date_trunc\('month', "day"\)/);
  expect(await warningsOf('MONTH_ENDS', [lag('1m')], months('2024-03-01', '2024-04-01'))).toEqual(
    [],
  );
});

test('a union that rounds large integers warns', async () => {
  const unite = (id) =>
    warningsOf('INTEGERS_ROUNDED', [{ union: 'more' }], {
      sales: table({ id: [id] }),
      more: table({ id: [1.5] }),
    });
  expect((await unite(2n ** 53n + 1n))[0]).toMatch(/such as 9007199254740993/);
  expect(await unite(7n)).toEqual([]);
});

describe('the leak warning', () => {
  const leaks = (...args) => warningsOf('POSSIBLE_LEAK', ...args);

  test('knows that a period holds more than its start', async () => {
    expect(await leaks([weekly, atSnapshot('2024-01-07')])).toEqual([]);
    expect((await leaks([weekly, atSnapshot('2024-01-09')]))[0]).toMatch(/start of a period of 7d/);
    const join = { table: 'weeks', on: 'shop', prefix: 'week_', asOf: { time: 'day' } };
    const steps = [{ join }, { derive: { units: 'week_units' } }, atSnapshot('2024-01-09')];
    const [message] = await leaks(steps, { sales }, { weeks: { input: 'sales', steps: [weekly] } });
    expect(message).toMatch(/may not have ended/);
    steps[0] = { join: { table: 'weeks', on: ['shop', 'day'], prefix: 'week_' } };
    const [onStart] = await leaks(steps, { sales }, { weeks: { input: 'sales', steps: [weekly] } });
    expect(onStart).toMatch(/may not have ended/);
  });

  test.each([
    [[{ distinct: { by: 'shop', orderBy: 'day', keep: 'last' } }], /later row take the place/],
    [[{ distinct: { by: 'shop', orderBy: { day: 'desc' } } }], /later row take the place/],
    [[{ sort: { day: 'desc' } }, { distinct: { by: 'shop' } }], /later row take the place/],
    [
      [
        { derive: { opened: 'make_date(2020, 1, 20 - units)' } },
        {
          transform: [
            { op: 'targetEncode', of: 'shop', as: 'units', label: 'units', time: 'opened' },
          ],
        },
      ],
      /later ones too/,
    ],
    [[{ sort: { units: 'desc' } }, { limit: 3 }], /rank in "units"/],
    [
      [
        { window: { orderBy: 'day', features: { units: { op: 'lead', of: 'units', n: '1d' } } } },
        { union: 'sales' },
      ],
      /later row/,
    ],
    [
      [{ transform: [{ op: 'targetEncode', of: 'shop', as: 'units', label: 'units' }] }],
      /later ones too/,
    ],
  ])('sees through %j', async (steps, reason) => {
    expect((await leaks([...steps, atSnapshot('2024-01-09')]))[0]).toMatch(reason);
  });

  test('is quiet where only the past decides', async () => {
    const steps = [
      { distinct: {} },
      { distinct: { by: ['shop', 'day'], keep: 'last' } },
      { sessions: { by: 'shop', time: 'day', gap: '1d', as: 'units' } },
      { transform: [{ op: 'targetEncode', of: 'shop', as: 'units', label: 'units', time: 'day' }] },
      { sort: 'day' },
      { limit: 5 },
    ];
    expect(await leaks([...steps, atSnapshot('2024-01-09')])).toEqual([]);
  });
});

describe('targetEncode', () => {
  const labelled = (snapshots, horizon) => ({
    aggregate: { by: 'shop', time: 'day', snapshots, labels: { next: { ...units, horizon } } },
  });
  const encoding = (more) => ({
    transform: [{ op: 'targetEncode', of: 'shop', as: 'rate', label: 'next', ...more }],
  });
  const rates = async (steps) => [
    ...(await runSpec({ steps }, { tables: { sales }, onWarning() {} })).array('rate'),
  ];
  const threeDays = labelled(daysOf([1, 3, 4]), '3d');

  test("waits for the label's horizon, and gives a feature", async () => {
    const steps = [threeDays, encoding({ time: 'snapshot' })];
    expect(await rates(steps)).toEqual([null, null, 5]);
    expect(await warningsOf('POSSIBLE_LEAK', steps)).toEqual([]);
    const { columns } = await explainSpec({ steps }, { tables: { sales } });
    expect(columns.at(-1)).toMatchObject({
      role: 'feature',
      definition: expect.stringMatching(/known 3d after/),
    });
  });

  test("a month's horizon from the end of February runs to the end of March", async () => {
    const steps = [
      labelled(['2024-02-29', '2024-03-30', '2024-03-31'], '1m'),
      encoding({ time: 'snapshot' }),
    ];
    expect(await rates(steps)).toEqual([null, null, 0]);
  });

  test.each([
    [{}, /labels of later cutoffs/],
    [{ time: 'snapshot', delay: '1d' }, /shorter than their horizon of 3d/],
  ])('warns of %j', async (more, reason) => {
    expect((await warningsOf('POSSIBLE_LEAK', [threeDays, encoding(more)]))[0]).toMatch(reason);
  });

  test("a pipeline trains later stages on what hides each row's own label", () => {
    const operations = [{ op: 'targetEncode', of: 'shop', label: 'units', time: 'day' }];
    const inner = new Pipeline({ stages: [new ColumnTransformer({ operations })] });
    const { model, table: training } = new Pipeline({ stages: [inner] }).fitTransform(
      salesOn([1, 3, 8]),
    );
    expect([...training.array('shop')]).toEqual([null, 1, 2]);
    expect([...model.transform(salesOn([9])).array('shop')]).toEqual([4]);
  });
});

test('the scalers and frequency give their textbook values', () => {
  const input = table({ value: [1, 2, 2, 7, null], same: [3, 3, 3, 3, 3] });
  const ops = ['minMax', 'robustScale', 'frequency'];
  const result = transform(
    input,
    ops.flatMap((op) => ['value', 'same'].map((of) => ({ op, of, as: `${op} ${of}` }))),
  );
  expect(ops.map((op) => [...result.array(`${op} value`)])).toEqual([
    [0, 1 / 6, 1 / 6, 1, null],
    [-1 / 1.5, 0, 0, 5 / 1.5, null],
    [0.25, 0.5, 0.5, 0.25, null],
  ]);
  expect(ops.map((op) => result.get(`${op} same`, 0))).toEqual([0, 0, 1]);
});

test('explain follows a union, a resample and a lag by time', async () => {
  const steps = [{ union: 'returns' }, weekly, lag('1w')];
  const { columns } = await explainSpec(
    { input: 'sales', steps },
    { tables: { sales, returns: sales } },
  );
  expect(columns.map(({ role, definition }) => [role, definition])).toEqual([
    ['key', 'Column "shop" of table "sales". Or: Column "shop" of table "returns".'],
    ['key', 'The start of each period of 7 days.'],
    ['feature', 'Sum of units over each period of 7 days, per shop.'],
    ['feature', 'Value of units 7 days earlier, per shop, in order of day.'],
  ]);
  expect(columns[2].sourceColumns).toContainEqual({ table: 'returns', column: 'units' });
});
