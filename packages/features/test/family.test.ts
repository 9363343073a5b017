import { ConfigObj } from '@featureloom/config';
import { Data, Joiner } from '@featureloom/data';
import { describe, expect, test } from 'vitest';
import { FeatureFactory, FeatureFamily, FeatureSet, appendFeatures } from '../src/index.js';
import { categories, column, endOfMarch, rows, sales, spend, windows } from './fixtures.js';

class Sales extends FeatureFamily {
  netSalesPerQuant = this.multipliable({
    name: 'net_sales_per_quantity',
    baseCol: 'net_sales / total_quantity',
    negativeValue: 0,
  });
  netStoreSales = this.multipliable({
    name: 'net_sales',
    baseCol: 'amount',
    filter: ['amount > 0'],
    negativeValue: 0,
    aggFunc: 'sum',
  });
  totalQuantity = this.multipliable({ name: 'total_quantity', agg: 'sum', of: 'units' });
  tenure = this.base({ name: 'tenure', agg: 'daysSinceFirst' });
  dailySales = this.base({ name: 'daily_sales', expr: 'net_sales / tenure' });
}

describe('FeatureFamily', () => {
  test('selects by chaining, and leaves the family as it was', () => {
    const family = new Sales();
    expect(family.totalQuantity().tenure().get().names).toEqual(['total_quantity', 'tenure']);
    expect(family.netStoreSales().netStoreSales().get().names).toEqual(['net_sales']);
    expect(() => family.get()).toThrow(/No feature of the family is selected/);
  });

  test('pulls in what a derived feature needs', () => {
    const set = new Sales().netSalesPerQuant().get();
    expect(appendFeatures(sales, 'id', set.multiply(windows('1m')), endOfMarch).objects()).toEqual([
      { id: 'a', net_sales_1m: 20, total_quantity_1m: 6, net_sales_per_quantity_1m: 20 / 6 },
      { id: 'b', net_sales_1m: 0, total_quantity_1m: 0, net_sales_per_quantity_1m: 0 },
    ]);
  });

  test('gives all as a multipliable and a base set, each of which works alone', () => {
    const [multipliable, base] = new Sales().getAll();
    expect(multipliable.names).toEqual(['net_sales_per_quantity', 'net_sales', 'total_quantity']);
    // 10 January to 1 April 2024.
    const [first] = appendFeatures(sales, 'id', base, endOfMarch).objects();
    expect(first).toEqual({ id: 'a', tenure: 82, daily_sales: 30 / 82 });
    const both = appendFeatures(sales, 'id', [multipliable, base], endOfMarch);
    expect(both.numCols()).toBe(6);
  });

  test('a subclass replaces a feature for all that depend on it, and adds its own', () => {
    class ShopSales extends Sales {
      constructor(shop) {
        super();
        this.shop = shop;
      }
      netStoreSales = this.multipliable(() => ({
        ...{ name: 'net_sales', ...spend },
        where: `shop = '${this.shop}'`,
      }));
      extras = this.include(() => ({ orders: { agg: 'count' } }));
    }
    const [first] = appendFeatures(sales, 'id', new ShopSales('x'), endOfMarch).objects();
    expect(first).toMatchObject({ net_sales: 4, net_sales_per_quantity: 4 / 7, orders: 3 });
  });

  test('a selection may change options, under either of their names', () => {
    const selection = new Sales().netSalesPerQuant().netStoreSales({ where: 'amount < 0' });
    const [first] = appendFeatures(sales, 'id', selection, endOfMarch).objects();
    expect(first).toMatchObject({ net_sales: -6, net_sales_per_quantity: -6 / 7 });
  });
});

describe('joiners and cores', () => {
  const shops = rows(['shop', 'city'], ['x', 'Lyon'], ['y', 'Nice'], ['z', 'Nice']);

  test('features that share a joiner join it once', () => {
    const joiners = () => [new Joiner(shops, { on: 'shop' })];
    const result = appendFeatures(sales, 'id', {
      cities: { agg: 'countDistinct', of: 'city', joiners: joiners() },
      lyon: { ...spend, where: "city = 'Lyon'", joiners: joiners() },
    });
    expect(result.objects()[0]).toEqual({ id: 'a', cities: 2, lyon: 4 });
  });

  function openCore(timeHelpers, events = sales) {
    const loads = [];
    const data = new Data({ config: new ConfigObj({ time_helpers: timeHelpers }) });
    data.addSource('shops', () => (loads.push('shops'), shops));
    const joiners = [new Joiner(data.getSource('shops'), { on: 'shop' })];
    data.addCore('sales', events, { joiners });
    return { core: data.getCore('sales'), loads };
  }

  test("a core takes its cutoff from its config, and loads no lookup that isn't needed", async () => {
    const { core, loads } = openCore({ date_col: 'at', snapshot_date: '2024-03-31' });
    expect(column(await appendFeatures(core, 'id', { spend }), 'spend')).toEqual([24, 0]);
    const earlier = await appendFeatures(core, 'id', { spend }, { snapshots: ['2024-01-31'] });
    expect(column(earlier, 'spend')).toEqual([10]);
    expect(loads).toEqual([]);
  });

  test("a core fits on a lookup's column", async () => {
    const { core } = openCore({ date_col: 'at', snapshot_date: '2024-02-29' });
    const set = new FeatureSet({ spend }).multiply(categories({ city: 'auto' }));
    const ff = new FeatureFactory();
    const state = await ff.fit(core, 'id', set);
    const scored = await ff.transform(core, 'id', set, state, { snapshot: '2024-03-31' });
    expect(scored.objects()[0]).toEqual({ id: 'a', spend: 24, spend_city_Lyon: 4 });
  });

  test("a core's dates are read in the configured format", async () => {
    const events = rows(['id', 'at', 'amount'], ['a', '31/03/2024', 1], ['a', '01/04/2024', 10]);
    const helpers = { date_col: 'at', date_col_format: '%d/%m/%Y', snapshot_date: '2024-03-31' };
    const result = await appendFeatures(openCore(helpers, events).core, 'id', { spend });
    expect(column(result, 'spend')).toEqual([1]);
  });
});
