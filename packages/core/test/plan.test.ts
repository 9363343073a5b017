import { expect, test } from 'vitest';
import * as core from '../src/internal.js';

const fields = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));
const sales = core.scanNode(
  'sales',
  fields({ customer: 'integer', sku: 'string', at: 'timestamp', amount: 'float', note: 'string' }),
);
const products = core.scanNode(
  'products',
  fields({ sku: 'string', brand: 'string', weight: 'float' }),
);

const spend = { name: 'spend', aggregation: { agg: 'sum', of: core.column('amount') } };
const aggregate = (options, input = sales) =>
  core.aggregateNode(input, {
    by: ['customer'],
    time: 'at',
    snapshot: '2024-01-31',
    measures: [spend],
    ...options,
  });
const byBrand = aggregate(
  {
    measures: [
      {
        ...spend,
        window: core.parseWindow('3m').window,
        categories: [{ column: 'brand', value: 367 }],
      },
    ],
  },
  core.joinNode(sales, products, { on: 'sku' }),
);

test('a plan is plain JSON', () => {
  expect(JSON.parse(JSON.stringify(byBrand))).toStrictEqual(byBrand);
});

test('a plan reads only the columns that its result depends on', () => {
  expect(Object.fromEntries(core.scannedColumns(byBrand))).toEqual({
    sales: new Set(['customer', 'sku', 'at', 'amount']),
    products: new Set(['sku', 'brand']),
  });
});

test('a category takes the type of its column', () => {
  expect(byBrand.measures[0].categories).toEqual([{ column: 'brand', value: '367' }]);
});

test.each([
  [
    { measures: [{ name: 'spend', aggregation: { agg: 'sum', of: core.column('amout') } }] },
    'Unknown column "amout" in feature "spend". Did you mean "amount"?',
  ],
  [
    { measures: [{ name: 'x', aggregation: { agg: 'sum', of: core.column('note') } }] },
    '"note" is text',
  ],
  [
    { measures: [{ name: 'x', aggregation: { ...spend.aggregation, p: 0.5 } }] },
    '"p" has no meaning for sum',
  ],
  [{ measures: [{ ...spend, name: 'customer' }] }, 'Two columns are named "customer"'],
  [{ snapshot: '2024-02-30' }, '"2024-02-30" is not a date in "snapshot"'],
  [{ snapshots: ['2024-01-31'] }, 'Both "snapshot" and "snapshots" are given'],
  [{ includeCutoff: true }, 'applies only to "cutoffs"'],
  [{ time: undefined }, 'Name the time column with "time"'],
  [{ time: 'amount' }, '"amount" is a number'],
  [{ snapshot: undefined, knownAt: 'at' }, '"knownAt" needs a cutoff'],
])('a faulty aggregate is refused when it is built, case %#', (options, message) => {
  expect(() => aggregate(options)).toThrow(message);
});

test.each([
  [{ on: { customer: 'sku' } }, 'is integer in the left table, but "sku" is string'],
  [{ on: 'sku', how: 'outer' }, 'Unknown join "outer"'],
  [{ on: 'sku', suffix: '_r' }, 'Unknown option "suffix"'],
  [{ on: { note: 'brand' } }, 'Both tables have "sku". Set "prefix"'],
])('a faulty join is refused when it is built, case %#', (options, message) => {
  expect(() => core.joinNode(sales, products, options)).toThrow(message);
});
