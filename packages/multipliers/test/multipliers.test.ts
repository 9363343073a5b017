import { join } from '@featureloom/engine';
import { FeatureSet, appendFeatures } from '@featureloom/features';
import { table } from 'arquero';
import { expect, test } from 'vitest';
import {
  categoryMultiplier,
  findCategoricalColumns,
  getCategoricalsMultiplier,
  timeMultiplier,
} from '../src/index.js';

const item = table({
  sku: [1, 2, 3],
  title: ['Atlas', 'Bolt', 'Cape'],
  i_color: ['red', 'blue', null],
  i_category: ['Books', 'Home', 'Home'],
  country: ['FR', 'FR', 'FR'],
});
const sales = table({
  sku: [1, 2, 3, 2],
  at: ['2024-03-31', '2024-04-01', '2024-04-02', '2024-03-30'],
  amount: [1, 10, 100, 1000],
});
const spend = new FeatureSet({ spend: { agg: 'sum', of: 'amount' } });
const compute = (set) =>
  appendFeatures(join(sales, item, { on: 'sku' }), [], set, {
    time: 'at',
    snapshot: '2024-04-30',
  }).objects()[0];

test('months end where the calendar says', () => {
  const set = spend.multiply(timeMultiplier(['1m', '1m..2m']));
  expect(compute(set)).toEqual({ spend_1m: 110, spend_1m_2m: 1001 });
});

test("time chains with a lookup's categories, each column on its own", () => {
  const categoricals = getCategoricalsMultiplier(item, { columns: ['i_color', 'i_category'] });
  const set = spend.multiply(timeMultiplier(['1m']), 'STORE').multiply(categoricals, 'STORE');
  expect(compute(set)).toEqual({
    STORE_1m_spend: 110,
    STORE_1m_i_color_blue_spend: 10,
    STORE_1m_i_color_red_spend: 0,
    STORE_1m_i_category_Books_spend: 0,
    STORE_1m_i_category_Home_spend: 110,
  });
});

test('two category multipliers cross', () => {
  const set = spend
    .multiply(categoryMultiplier({ i_category: ['Home'] }, { total: false }))
    .multiply(categoryMultiplier({ i_color: ['blue', null] }));
  expect(compute(set)).toEqual({
    spend_i_category_Home: 1110,
    spend_i_category_Home_i_color_blue: 1010,
    spend_i_category_Home_i_color_null: 100,
  });
});

test('categorical columns are text with a few values, unless listed or ignored', () => {
  expect(findCategoricalColumns(item)).toEqual(['title', 'i_color', 'i_category']);
  expect(findCategoricalColumns(item, { maxValues: 2, ignore: ['i_color'] })).toEqual([
    'i_category',
  ]);
  const options = { columns: ['sku', 'title'], ignore: ['title'], total: false };
  expect(getCategoricalsMultiplier(item, options).labels).toEqual(['sku_1', 'sku_2', 'sku_3']);
});

test.each([
  [() => timeMultiplier([]), /no window/],
  [() => timeMultiplier(['6m..3m']), /is empty/],
  [() => categoryMultiplier({ brand: 'all' }), /"all" is not a list of values/],
  [() => categoryMultiplier({ brand: { top: 0 } }), /"top" is 0/],
  [() => categoryMultiplier({ brand: [] }, { total: false }), /no category/],
  [() => findCategoricalColumns(item, { ignore: ['i_colour'] }), /Did you mean "i_color"/],
  [() => compute(spend.multiply(categoryMultiplier({ sku: ['red'] }))), /cannot occur/],
])('bad input is refused, case %#', (work, message) => {
  expect(work).toThrow(message);
});
