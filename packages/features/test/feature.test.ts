import { col, fn, lit } from '@featureloom/core';
import { describe, expect, test } from 'vitest';
import { Feature, FeatureSet, Grouper, appendFeatures, dictionary } from '../src/index.js';
import {
  categories,
  column,
  endOfMarch,
  rows,
  sales,
  spend,
  warningsOf,
  windows,
} from './fixtures.js';

describe('Feature', () => {
  const netSales = new Feature({
    name: 'net_sales',
    baseCol: 'amount',
    filter: [col('amount').gt(0)],
    negativeValue: 0,
    aggFunc: 'sum',
  });

  test("has Feature Factory's attributes", () => {
    expect(netSales).toMatchObject({
      ...{ name: 'net_sales', aggFunc: 'sum', aggAlias: 'net_sales', outputAlias: 'net_sales' },
      ...{ negativeValue: 0, kind: 'multipliable', isTemporary: false, joiners: [] },
    });
    expect([netSales.baseCol, ...netSales.filter].map(String)).toEqual(['amount', 'amount > 0']);
  });

  test("is the same feature in the spec's words", () => {
    const same = { net_sales: { agg: 'sum', of: 'amount', where: 'amount > 0', otherwise: 0 } };
    expect(column(appendFeatures(sales, 'id', [netSales, same]), 'net_sales')).toEqual([1030, 0]);
  });

  test('counts failed rows and nulls as the negative value, but not rows outside the window', () => {
    const set = new FeatureSet({
      plain: { agg: 'mean', of: 'amount', where: 'amount > 0' },
      floored: { agg: 'mean', of: 'amount', where: 'amount > 0', otherwise: 0 },
      filled: { agg: 'mean', of: 'amount', fill: -1 },
    });
    expect(appendFeatures(sales, 'id', set.multiply(windows('2m')), endOfMarch).objects()).toEqual([
      { id: 'a', plain_2m: 20, floored_2m: 10, filled_2m: 7 },
      { id: 'b', plain_2m: null, floored_2m: 0, filled_2m: -1 },
    ]);
  });

  test('takes a literal, a list of filters and a combination of columns', () => {
    const result = appendFeatures(sales, [], {
      items: { baseCol: lit(1), filter: col('units').between(2, 4), aggFunc: 'sum' },
      both: { agg: 'count', where: [col('shop').isIn(['x']), 'amount > 0'] },
      visits: { baseCol: fn('concat', col('id'), col('shop')), aggFunc: 'approxCountDistinct' },
    });
    expect(result.objects()).toEqual([{ items: 2, both: 1, visits: 4 }]);
  });

  test('is named by its alias, and referred to by either name', () => {
    const set = new FeatureSet({
      spend: { ...spend, aggAlias: 'paid' },
      twice: { expr: 'spend + paid' },
    }).multiply(windows('1m'));
    const [first] = appendFeatures(sales, 'id', set, endOfMarch).objects();
    expect(first).toEqual({ id: 'a', paid_1m: 14, twice_1m: 28 });
  });

  test('may be called __proto__', () => {
    const result = appendFeatures(sales, 'id', new Feature({ name: '__proto__', agg: 'count' }));
    expect(result.columnNames()).toEqual(['id', '__proto__']);
    expect(column(result, '__proto__')).toEqual([4, 1]);
  });

  test.each([
    [{ name: '', agg: 'count' }, /"name" is ""/],
    [{ name: 'f' }, /no aggregate in feature "f"/],
    [{ name: 'f', agg: 'summ' }, /"summ" in feature "f". Did you mean "sum"/],
    [{ name: 'f', agg: 'sum', aggFunc: 'max' }, /one option/],
    [{ name: 'f', agg: 'count', wher: 'x' }, /Did you mean "where"/],
    [{ name: 'f', agg: 'sum', expr: 'x' }, /"expr" is given with/],
    [{ name: 'f', agg: 'count', kind: 'basic' }, /Did you mean "base"/],
    [{ name: 'f', agg: 'count', multiply: 'no' }, /true or false/],
    [{ name: 'f', agg: 'sum', of: 'amount +' }, /in feature "f"/],
    [{ name: 'f', agg: 'max', of: netSales }, /already an aggregate/],
    [{ name: 'f', agg: 'count', dependencies: [netSales] }, /An aggregate has/],
  ])('refuses bad options, case %#', (options, message) => {
    expect(() => new Feature(options)).toThrow(message);
  });

  test.each([
    [{ f: { agg: 'sum', of: 'amout' } }, /"amout" in feature "f". Did you mean "amount"/],
    [{ f: { agg: 'sum', of: 'shop' } }, /needs a number, but "shop" is text in feature "f"/],
    [{ ID: { agg: 'count' } }, /taken by the column "id"/],
  ])('is checked against the table, case %#', (features, message) => {
    expect(() => appendFeatures(sales, 'id', features)).toThrow(message);
  });
});

describe('FeatureSet', () => {
  const set = new FeatureSet({ spend, orders: { agg: 'count' } });

  test('keeps order, and is not changed by its methods', () => {
    const more = set.with(new Feature({ name: 'top', agg: 'max', of: 'amount' }));
    expect(more.names).toEqual(['spend', 'orders', 'top']);
    expect([...set.features.keys()]).toEqual(['spend', 'orders']);
    expect(more.filter(({ aggFunc }) => aggFunc === 'max').names).toEqual(['top']);
    expect([set.has('top'), more.has('top'), set.size]).toEqual([false, true, 2]);
    expect(() => set.get('spent')).toThrow(/Did you mean "spend"/);
  });

  test('keeps a repeated definition once, and shows it if either copy is shown', () => {
    const merged = new FeatureSet({ spend: { ...spend, temporary: true } }, set);
    expect(appendFeatures(sales, 'id', merged).columnNames()).toEqual(['id', 'spend', 'orders']);
  });

  test('refuses two definitions under one name, also ignoring case', () => {
    expect(() => set.with({ spend: { agg: 'max', of: 'amount' } })).toThrow(/Two different/);
    expect(() => set.with({ Spend: spend })).toThrow(/letter case/);
    expect(() => set.multiply(windows('1m')).with({ spend_1m: spend })).toThrow(/Two different/);
  });

  test('names windows before categories, whichever came first, and leaves base features', () => {
    const some = new FeatureSet({ spend, age: { agg: 'daysSinceFirst', multiply: false } });
    const split = some.multiply(categories({ shop: ['x'] }));
    expect(split.multiply(windows('3m..6m')).names).toEqual([
      ...['spend_3m_6m', 'spend_3m_6m_shop_x', 'age'],
    ]);
    expect(split.multiply(windows('1m'), 'WEB').names).toEqual([
      ...['WEB_1m_spend', 'WEB_1m_shop_x_spend', 'age'],
    ]);
    expect(some.withPrefix('WEB').names).toEqual(['WEB_spend', 'age']);
  });

  test('refuses to multiply by one thing twice, or by something else', () => {
    const byShop = categories({ shop: ['x'] });
    expect(() => set.multiply(windows('1m')).multiply(windows('3m'))).toThrow(/already multiplied/);
    expect(() => set.multiply(byShop).multiply(byShop)).toThrow(/already multiplied by "shop"/);
    expect(() => set.multiply(['1m'])).toThrow(/not a multiplier/);
    expect(() => new FeatureSet('spend')).toThrow(/not a feature/);
  });
});

describe('dictionary', () => {
  const common = dictionary({
    customerId: new Feature({ name: 'customer_id', baseCol: col('id'), isTemporary: true }),
    transId: new Feature({
      name: 'trans_id',
      baseCol: fn('concat', col('id'), col('shop')),
      isTemporary: true,
    }),
  });
  const filters = dictionary({ validSales: col('amount').gt(0) });
  const storeSales = dictionary(common, filters, {
    totalTrans: new Feature({
      name: 'total_trans',
      baseCol: common.transId,
      filter: [],
      negativeValue: null,
      aggFunc: 'countDistinct',
    }),
    totalSales: new Feature({
      name: 'total_sales',
      baseCol: col('amount').cast('float'),
      filter: filters.validSales,
      negativeValue: 0,
      aggFunc: 'sum',
    }),
  });

  test('composes features and filters, and can be appended whole', () => {
    expect(appendFeatures(sales, storeSales.customerId, storeSales).objects()).toEqual([
      { customer_id: 'a', total_trans: 3, total_sales: 1030 },
      { customer_id: 'b', total_trans: 1, total_sales: 0 },
    ]);
  });

  test('is read-only, and refuses two meanings for a key', () => {
    expect(() => (storeSales.totalSales = null)).toThrow(TypeError);
    expect(dictionary(storeSales, common)).toEqual(storeSales);
    expect(() => dictionary(filters, { validSales: col('x') })).toThrow(/"validSales"/);
  });
});

describe('Grouper', () => {
  test('groups by an expression under its own name, with a null key last', () => {
    const events = rows(['size'], [null], [12], [3], [15]);
    const tens = new Grouper({ name: 'tens', of: 'floor(size / 10)' });
    expect(appendFeatures(events, tens, { n: { agg: 'count' } }).objects()).toEqual([
      ...[
        { tens: 0, n: 1 },
        { tens: 1, n: 2 },
        { tens: null, n: 1 },
      ],
    ]);
  });

  test('does not replace a column that features may read', () => {
    const grouper = new Grouper({ name: 'amount', of: 'sign(amount)' });
    expect(() => appendFeatures(sales, grouper, { spend })).toThrow(/another column/);
  });
});

test('a column whose name is also an expression draws a warning until it is quoted', () => {
  const years = rows(['2020'], [5]);
  const warningsFor = (of) =>
    warningsOf((onWarning) => appendFeatures(years, [], { x: { agg: 'sum', of } }, { onWarning }));
  expect(warningsFor('2020')).toMatchObject([{ code: 'UNQUOTED_COLUMN' }]);
  expect(warningsFor('"2020"')).toEqual([]);
});
