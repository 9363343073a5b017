import { expect, test } from 'vitest';
import { Feature, FeatureSet, appendFeatures, describeFeatures } from '../src/index.js';
import { categories, endOfMarch, sales, spend, units, windows } from './fixtures.js';

const firstRow = (features, options) =>
  appendFeatures(sales, 'id', features, { ...endOfMarch, ...options }).objects()[0];

test('a derived feature reads its own window and category, in any order of definition', () => {
  const set = new FeatureSet({
    doubled: { expr: 'price * 2' },
    price: { expr: 'spend / units', temporary: true },
    spend: { ...spend, temporary: true },
    units: { ...units, temporary: true },
  });
  const split = set.multiply(windows('1m', 'all')).multiply(categories({ shop: ['x', 'z'] }));
  expect(firstRow(split)).toEqual({
    id: 'a',
    ...{ doubled_1m: 28 / 6, doubled_1m_shop_x: -6, doubled_1m_shop_z: null },
    ...{ doubled_all: 48 / 7, doubled_all_shop_x: 8 / 3, doubled_all_shop_z: null },
  });
});

test('it may read a base feature, and filled values', () => {
  const set = new FeatureSet({
    lifetime: { ...spend, multiply: false },
    peak: { agg: 'max', of: 'amount', fill: 12 },
    part: { expr: 'peak / lifetime' },
  });
  expect(firstRow(set.multiply(windows('1d')))).toMatchObject({ lifetime: 24, part_1d: 0.5 });
});

test('a base feature may compare output columns, or read all history by the plain name', () => {
  const set = new FeatureSet({
    spend,
    recent: { expr: 'spend_1m / spend_3m', multiply: false },
    ever: { expr: 'spend + 1', multiply: false },
  });
  expect(firstRow(set.multiply(windows('1m', '3m')))).toEqual({
    ...{ id: 'a', spend_1m: 14, spend_3m: 24, recent: 14 / 24, ever: 25 },
  });
});

test('a feature that was not multiplied is still read in the window of its user', () => {
  const next = new FeatureSet({ next: { expr: 'spend + 1' } }).multiply(windows('1m'));
  expect(firstRow([{ spend }, next])).toEqual({ id: 'a', spend: 24, next_1m: 15 });
});

test('dependencies follow their user unseen, and must agree with features of their name', () => {
  const dependencies = new FeatureSet({ spend, units });
  const price = new FeatureSet(new Feature({ name: 'price', expr: 'spend / units', dependencies }));
  expect(firstRow(price.multiply(windows('1m'), 'WEB'))).toEqual({ id: 'a', WEB_1m_price: 14 / 6 });
  expect(() => firstRow([price, { spend: { agg: 'count' } }])).toThrow(/Two different/);
});

test('prefixes keep two meanings of one name apart', () => {
  const channel = (shop) =>
    new FeatureSet({
      spend: { ...spend, where: `shop = '${shop}'` },
      half: { expr: 'spend / 2' },
    }).withPrefix(shop);
  expect(firstRow([channel('x'), channel('y')])).toMatchObject({ x_half: 2, y_half: 10 });
  const unclear = { total: { expr: 'spend', multiply: false } };
  expect(() => firstRow([channel('x'), channel('y'), unclear])).toThrow(/Ambiguous feature/);
});

test('a filter and a negative value apply to a derived value', () => {
  const features = { spend, large: { expr: 'spend', where: 'spend > 100', otherwise: 0 } };
  expect(firstRow(features).large).toBe(0);
});

test.each([
  [{ a: { expr: 'b' }, b: { expr: 'c + 1' }, c: { expr: 'a' } }, /"a" → "b" → "c" → "a"/],
  [{ spend, a: { expr: 'a', temporary: true } }, /"a" → "a"/],
  [{ spend, a: { expr: 'spent' } }, /Unknown feature "spent" in feature "a". Did you mean "spend"/],
  [{ spend, a: { expr: 'amount * 2' } }, /To read a column of the events, use "agg"/],
  [{ top: { agg: 'mode', of: 'shop' }, a: { expr: 'top / 2' } }, /is text in feature "a"/],
])('bad references are refused, case %#', (features, message) => {
  expect(() => firstRow(features)).toThrow(message);
});

test('every output column is described', () => {
  const set = new FeatureSet({
    spend: { ...spend, where: 'amount > 0', description: 'Money in' },
    units: { ...units, temporary: true },
    price: { expr: 'spend / units', fill: 0 },
  });
  const split = set.multiply(windows('3m..6m')).multiply(categories({ shop: ['x'] }, false));
  const window = 'the time from 6 months to 3 months before the cutoff';
  const shared = { role: 'feature', window, categories: ["shop = 'x'"] };
  expect(describeFeatures(split, { orders: { agg: 'count', horizon: '12h' } })).toEqual([
    {
      ...{ ...shared, name: 'spend_3m_6m_shop_x', description: 'Money in' },
      definition: `Sum of amount where amount > 0, over ${window}, for shop = 'x'.`,
      sourceColumns: ['amount', 'shop'],
    },
    {
      ...{ ...shared, name: 'price_3m_6m_shop_x' },
      definition: 'Computed as spend_3m_6m_shop_x / units_3m_6m_shop_x, or else 0.',
      sourceColumns: ['amount', 'shop', 'units'],
    },
    {
      ...{ name: 'orders', role: 'label', categories: [], sourceColumns: [] },
      definition: 'Number of events, over the 12 hours after the cutoff.',
      window: 'the 12 hours after the cutoff',
    },
  ]);
});
