// Feature Factory's documented workflows, on the Store channel. Expected values come from SQL.
import { join } from 'node:path';
import { exportConfig, importConfig } from '@featureloom/config/node';
import { col, fn, lit } from '@featureloom/core';
import { Joiner } from '@featureloom/data';
import { join as joinTables } from '@featureloom/engine';
import { Feature, FeatureSet, dictionary } from '@featureloom/features';
import type { FeatureInput } from '@featureloom/features';
import { DateTimeManager, getCategoricalsMultiplier } from '@featureloom/multipliers';
import type { ColumnTable } from 'arquero';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { Store } from '../src/channels/store.js';
import { generate } from '../src/generator/generate.js';
import { buildMasterTable } from '../src/master-table.js';
import { columnsOf, differences, temporaryFolder } from './fixtures.js';
import { openReference } from './reference-sql.js';

const folder = temporaryFolder();
let reference: Awaited<ReturnType<typeof openReference>>;
let store: Store;

beforeAll(async () => {
  await generate(folder, { scale: 0.03, seed: 2 });
  reference = await openReference(folder);
  return () => reference.closeSync();
});

beforeEach(() => {
  store = new Store({ folder, snapshotDate: '2002-01-31' });
});

function byStore(features: FeatureInput): Promise<ColumnTable> {
  return store.ff.appendFeatures(store.getCore('store_sales'), ['ss_store_sk'], [features]);
}

async function expectSql(
  table: ColumnTable,
  columns: string,
  where = 'true',
  keys = 'ss_store_sk',
) {
  const result = await reference.runAndReadAll(`
    select ${keys}, ${columns}
    from store_sales join date_dim on d_date_sk = ss_sold_date_sk join item on i_item_sk = ss_item_sk
    where d_date <= '2002-01-31' and ${where} group by all order by ${keys}`);
  expect(result.currentRowCount).toBeGreaterThan(5);
  expect(differences(table, result.getColumnsObject())).toEqual([]);
}

const NET_SALES = 'sum(if(ss_net_profit > 0, ss_net_profit, 0))';

describe('usage', () => {
  it('gives multipliable and base sets, or a chosen few', async () => {
    const [multipliable, base] = store.sales().getAll();
    expect(multipliable.has('net_sales')).toBe(true);
    expect(base.names).toEqual(['STORE_days_since_first_sale', 'STORE_days_since_last_sale']);
    const chosen = new FeatureSet(store.sales().netStoreSales().totalQuantity().get());
    await expectSql(
      await byStore(chosen),
      `${NET_SALES} as net_sales, sum(ss_quantity) as total_quantity`,
    );
  });

  it('appends several sets at several keys, and joins levels into one table', async () => {
    const sets = [store.sales().netStoreSales().get(), store.customers().totalCustomers().get()];
    const keys = ['ss_sold_date_sk', 'ss_store_sk'];
    const daily = await store.ff.appendFeatures(store.getCore('store_sales'), keys, sets);
    await expectSql(
      daily,
      `${NET_SALES} as net_sales, count(distinct ss_customer_sk) as total_custs`,
      'true',
      keys.join(),
    );
    const master = joinTables(daily, await byStore(sets), { on: 'ss_store_sk', prefix: 'store_' });
    expect(master.numRows()).toBe(daily.numRows());
    expect(master.columnNames()).toContain('store_net_sales');
  });
});

describe('config and data', () => {
  it('rebuilds the same table from an exported config', async () => {
    const ranges = { '2m': '2m', holiday: { start: '2001-11-22', end: '2001-12-24' } };
    const { config } = new Store({ folder, snapshotDate: '2001-12-31' });
    new DateTimeManager({ config, ranges });
    const original = new Store({ config: config.add('_partition_start', [199901]) });
    await exportConfig(original.config, join(folder, 'config.json'));
    const rebuilt = new Store({ config: await importConfig(join(folder, 'config.json')) });
    const [first, second] = await Promise.all(
      [original, rebuilt].map((channel) =>
        buildMasterTable([channel], 'outlet', { onWarning: () => undefined }),
      ),
    );
    expect(first.columnNames()).toContain('STORE_holiday_net_sales');
    expect(columnsOf(second)).toEqual(columnsOf(first));
  });

  it('lists cores and sources, and filters them to the partition bounds', async () => {
    expect(store.listCores()).toEqual(['store_sales', 'store_returns']);
    expect(store.listSources()).toEqual([
      'date_dim',
      'item',
      'customer_address',
      'customer',
      'store',
    ]);
    const months = async () => [
      ...new Set((await store.getCore('store_sales').load()).array('p_yyyymm')),
    ];
    expect(await months()).toEqual([
      ...Array.from({ length: 12 }, (_, month) => 200101 + month),
      200201,
    ]);
    store.config.add('_partition_start', [200006]).add('_partition_end', [200007]);
    expect(await months()).toEqual([200006, 200007]);
  });

  it('adds a core with a joiner ad hoc', async () => {
    const on = col('ss_item_sk').eq(col('i_item_sk'));
    const joiners = [new Joiner(store.getSource('item'), { on, how: 'inner' })];
    const loaded = await store
      .getCore('store_sales')
      .load({ columns: ['ss_store_sk', 'ss_item_sk', 'd_date'] });
    store.addCore('store_sales', loaded, { joiners });
    const table = await byStore({ colors: { agg: 'countDistinct', of: 'i_color' } });
    await expectSql(table, 'count(distinct i_color) as colors', "d_date >= '2001-01-01'");
  });
});

describe('features', () => {
  it('pulls in what a composite feature refers to', async () => {
    const features = store.sales().netSalesPerQuant().get();
    expect(features.names).toEqual(['net_sales', 'total_quantity', 'net_sales_per_quantity']);
    await expectSql(
      await byStore(features),
      `${NET_SALES} / sum(ss_quantity) as net_sales_per_quantity`,
    );
  });

  it('takes ad hoc features, with literals, lists of filters and combined columns', async () => {
    const features = store
      .sales()
      .totalQuantity()
      .get()
      .with(
        new Feature({
          name: 'total_custs',
          baseCol: col('ss_customer_sk'),
          aggFunc: 'approxCountDistinct',
        }),
        new Feature({
          name: 'STORE_NumberOfItems_12m',
          baseCol: lit(1),
          filter: [
            col('p_yyyymm').between(200006, 200105),
            col('i_category').isIn(['Books', 'Men']),
          ],
          negativeValue: 0,
          aggFunc: 'sum',
        }),
        new Feature({
          name: 'total_transactions',
          baseCol: fn('concat', col('ss_ticket_number'), '-', col('ss_item_sk')),
          negativeValue: '',
          aggFunc: 'countDistinct',
        }),
      );
    await expectSql(
      await byStore(features),
      `count(distinct ss_customer_sk) as total_custs, count(*) as total_transactions,
       count(*) filter (d_date between '2000-06-01' and '2001-05-31' and i_category in ('Books', 'Men'))
         as STORE_NumberOfItems_12m`,
    );
  });

  it('composes dictionaries of features and filters', async () => {
    const common = dictionary({
      transId: new Feature({
        name: 'trans_id',
        baseCol: fn('concat', col('ss_ticket_number'), col('d_date')),
      }),
    });
    const filters = dictionary({ validSales: col('ss_net_paid').gt(0) });
    const storeSales = dictionary(common, filters, {
      totalTrans: new Feature({
        name: 'total_trans',
        baseCol: common.transId,
        aggFunc: 'countDistinct',
      }),
      totalSales: new Feature({
        name: 'total_sales',
        baseCol: col('ss_net_paid').cast('float'),
        filter: filters.validSales,
        negativeValue: 0,
        aggFunc: 'sum',
      }),
    });
    await expectSql(
      await byStore([storeSales.totalTrans, storeSales.totalSales]),
      'count(distinct ss_ticket_number) as total_trans, sum(greatest(ss_net_paid, 0)) as total_sales',
    );
  });
});

describe('multipliers', () => {
  it('keeps the time helpers in the config', () => {
    const range = (start: string) => ({ start, end: '2002-01-31' });
    expect(store.config.getConfig('time_helpers').configs).toEqual({
      snapshot_type: 'MONTH',
      snapshot_date: '2002-01-31',
      partition_col: 'p_yyyymm',
      date_col: 'd_date',
      date_col_format: '%Y-%m-%d',
      partition_col_format: '%Y%m',
      date_filters: {
        ranges: {
          '1m': range('2001-12-31'),
          '3m': range('2001-10-31'),
          '6m': range('2001-07-31'),
          '9m': range('2001-04-30'),
          '12m': range('2001-01-31'),
        },
      },
      partition_lower: '200101',
      partition_upper: '200201',
    });
  });

  it('follows a range that is added to the config', async () => {
    const holiday = { start: '2001-11-30', end: '2001-12-24' };
    store.config.add('time_helpers.date_filters.ranges', { holiday });
    await expectSql(
      await byStore(store.sales().netStoreSales().get().multiply(store.getDateRangeMultiplier())),
      `coalesce(${NET_SALES} filter (d_date <= '2001-12-24'), 0) as net_sales_holiday`,
      "d_date >= '2001-12-01'",
    );
  });

  it('multiplies by time, then by the categories of a source', async () => {
    const byTime = store
      .sales()
      .netStoreSales()
      .get()
      .multiply(store.getDateRangeMultiplier(), 'STORE');
    expect([...byTime.features.keys()]).toEqual(
      ['1m', '3m', '6m', '9m', '12m'].map((window) => `STORE_${window}_net_sales`),
    );
    const item = await store.getSource('item').load();
    const categories = getCategoricalsMultiplier(item, {
      columns: ['i_color', 'i_category'],
      ignore: [],
    });
    const features = byTime.multiply(categories, 'STORE');
    const aliases = [...features]
      .map(({ outputAlias }) => outputAlias)
      .filter((alias) => alias.includes('3m'));
    await expectSql(
      (await byStore(features)).select('ss_store_sk', aliases),
      `coalesce(${NET_SALES} filter (d_date > '2001-10-31' and i_color = 'navy'), 0) as STORE_3m_i_color_navy_net_sales,
       coalesce(${NET_SALES} filter (d_date > '2001-10-31' and i_category = 'Books'), 0) as STORE_3m_i_category_Books_net_sales`,
      "d_date > '2001-01-31'",
    );
  });
});
