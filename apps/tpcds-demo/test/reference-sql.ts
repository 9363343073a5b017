// The demo's tables in plain DuckDB SQL, one filtered aggregate for each feature. It imports nothing
// from the demo or from Featureloom, and its dates are written out for the snapshot 2002-01-31.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';

const WINDOW_STARTS = {
  '1m': '2002-01-01',
  '3m': '2001-11-01',
  '6m': '2001-08-01',
  '9m': '2001-05-01',
  '12m': '2001-02-01',
};
const CATEGORIES = 'Books Children Electronics Home Jewelry Men Music Shoes Sports Women'.split(
  ' ',
);
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const CHANNELS = {
  STORE: {
    outlets: 'select s_store_sk from store',
    sales: `select ss_sold_date_sk as day, ss_customer_sk as customer, ss_item_sk as item,
      ss_store_sk as outlet, ss_ticket_number as ticket, ss_quantity as quantity, ss_net_paid as paid,
      ss_coupon_amt as coupon, ss_net_profit as profit, s_state
      from store_sales left join store on s_store_sk = ss_store_sk`,
    returns: `select sr_returned_date_sk as day, sr_customer_sk as customer, sr_item_sk as item,
      sr_store_sk as outlet, sr_return_quantity as quantity, sr_return_amt as amount, sr_net_loss as loss
      from store_returns`,
    own: { home_state_paid: 'coalesce(sum(if(s_state = ca_state, paid, 0)) $, 0)' },
  },
  WEB: {
    outlets: 'select web_site_sk from web_site',
    sales: `select ws_sold_date_sk as day, ws_bill_customer_sk as customer, ws_item_sk as item,
      ws_web_site_sk as outlet, ws_order_number as ticket, ws_quantity as quantity, ws_net_paid as paid,
      ws_coupon_amt as coupon, ws_net_profit as profit, ws_ship_customer_sk as receiver from web_sales`,
    returns: `select wr_returned_date_sk as day, wr_refunded_customer_sk as customer, wr_item_sk as item,
      ws_web_site_sk as outlet, wr_return_quantity as quantity, wr_return_amt as amount, wr_net_loss as loss
      from web_returns left join web_sales on ws_order_number = wr_order_number and ws_item_sk = wr_item_sk`,
    own: { gift_share: 'avg((receiver <> customer)::int) $' },
  },
  CATALOG: {
    outlets: 'select cc_call_center_sk from call_center',
    sales: `select cs_sold_date_sk as day, cs_bill_customer_sk as customer, cs_item_sk as item,
      cs_call_center_sk as outlet, cs_order_number as ticket, cs_quantity as quantity, cs_net_paid as paid,
      cs_coupon_amt as coupon, cs_net_profit as profit, cs_ext_ship_cost as shipping from catalog_sales`,
    returns: `select cr_returned_date_sk as day, cr_refunded_customer_sk as customer, cr_item_sk as item,
      cr_call_center_sk as outlet, cr_return_quantity as quantity, cr_return_amount as amount,
      cr_net_loss as loss from catalog_returns`,
    own: { shipping_cost: 'coalesce(sum(shipping) $, 0)' },
  },
};

// `$` stands for the FILTER clause of a window and a category.
const MAIN_SALES = {
  net_sales: 'coalesce(sum(greatest(profit, 0)) $, 0)',
  total_quantity: 'coalesce(sum(quantity) $, 0)',
  net_sales_per_quantity: 'coalesce(sum(greatest(profit, 0)) $, 0) / nullif(sum(quantity) $, 0)',
  total_paid: 'coalesce(sum(paid) $, 0)',
  largest_purchase: 'max(paid) $',
};
const OTHER_SALES = {
  total_orders: 'count(distinct ticket) $',
  distinct_items: 'count(distinct item) $',
  coupon_share: 'avg((coupon > 0)::int) $',
  weekend_paid: "coalesce(sum(if(dayname(d_date) in ('Saturday', 'Sunday'), paid, 0)) $, 0)",
  paid_per_order: 'coalesce(sum(paid) $, 0) / nullif(count(distinct ticket) $, 0)',
};
const BUYERS = {
  total_custs: 'count(distinct customer) $',
  preferred_share: "avg((c_preferred_cust_flag = 'Y')::int) $",
  mean_age: 'avg(d_year - c_birth_year) $',
  states_reached: 'count(distinct ca_state) $',
};
const MAIN_RETURNS = { returned_amount: 'coalesce(sum(amount) $, 0)' };
const OTHER_RETURNS = {
  total_returns: 'count(d_date) $',
  returned_quantity: 'coalesce(sum(quantity) $, 0)',
  loss_per_return: 'coalesce(sum(loss) $, 0) / nullif(count(d_date) $, 0)',
};

export type ChannelName = keyof typeof CHANNELS;

function byWindow(channel: string, features: object, splits = [['', 'true']]): string[] {
  return Object.entries(features).flatMap(([name, sql]) =>
    Object.entries(WINDOW_STARTS).flatMap(([window, start]) =>
      splits.map(([label, condition]) => {
        const value = sql.replaceAll('$', `filter (d_date >= '${start}' and ${condition})`);
        return `(${value})::double as "${channel}_${window}_${label}${name}"`;
      }),
    ),
  );
}

function splitsAt(level: string): string[][] {
  const [column, values] = level === 'item' ? ['d_day_name', DAYS] : ['i_category', CATEGORIES];
  return values.map((value) => [`${column}_${value}_`, `${column} = '${value}'`]);
}

function entitiesOf(channel: ChannelName, level: string): string {
  if (level === 'outlet') return CHANNELS[channel].outlets;
  return level === 'item' ? 'select i_item_sk from item' : 'select c_customer_sk from customer';
}

function grouped(entities: string, facts: string, level: string, columns: string[]): string {
  return `select id, ${columns.join(', ')} from (${entities}) entities(id) left join (
    from (${facts}) facts join date_dim on d_date_sk = day and d_date <= '2002-01-31'
    left join item lookup on i_item_sk = facts.item
    left join customer buyer on c_customer_sk = facts.customer
    left join customer_address on ca_address_sk = c_current_addr_sk
  ) events on events.${level} = id group by id order by id`;
}

/** A regression over six rows, August to January, which are numbered from 0. */
function trends(channel: ChannelName, level: string): string {
  const measures = Object.entries({ total_paid: 'paid', total_quantity: 'quantity' });
  const columns = measures.flatMap(([name, y]) => [
    `regr_slope(${y}, x) as ${channel}_6x1m_${name}_slope`,
    `regr_intercept(${y}, x) as ${channel}_6x1m_${name}_intercept`,
    `regr_intercept(${y}, x) + 6 * regr_slope(${y}, x) as ${channel}_6x1m_${name}_projection`,
  ]);
  return `select id, ${columns.join(', ')} from (
    select id, x, coalesce(sum(paid), 0)::double as paid, coalesce(sum(quantity), 0)::double as quantity
    from (${entitiesOf(channel, level)}) entities(id) cross join range(6) months(x)
    left join (from (${CHANNELS[channel].sales}) join date_dim on d_date_sk = day) events
      on events.${level} = id and datediff('month', date '2001-08-01', d_date) = x
    group by id, x
  ) group by id order by id`;
}

/** Queries that together give all of a channel's features, each with one row for each entity. */
export function featureQueries(channel: ChannelName, level: string): string[] {
  const { sales, returns, own } = CHANNELS[channel];
  const entities = entitiesOf(channel, level);
  const buyers = level === 'customer' ? {} : BUYERS;
  return [
    grouped(entities, sales, level, [
      `(date '2002-02-01' - min(d_date))::double as ${channel}_days_since_first_sale`,
      `(date '2002-02-01' - max(d_date))::double as ${channel}_days_since_last_sale`,
      ...byWindow(channel, { ...MAIN_SALES, ...OTHER_SALES, ...own, ...buyers }),
    ]),
    grouped(entities, sales, level, byWindow(channel, MAIN_SALES, splitsAt(level))),
    grouped(entities, returns, level, [
      ...byWindow(channel, { ...MAIN_RETURNS, ...OTHER_RETURNS }),
      ...byWindow(channel, MAIN_RETURNS, splitsAt(level)),
    ]),
    trends(channel, level),
  ];
}

export const CHURN_QUERY = `
  select ss_customer_sk as customer, epoch_ms(cutoff - interval 1 day) as snapshot,
    coalesce(sum(ss_net_paid) filter (d_date < cutoff and d_date >= cutoff - interval 3 month), 0)::double
      as STORE_3m_total_paid,
    (cutoff::date - max(d_date) filter (d_date < cutoff))::double as STORE_days_since_last_sale,
    count(*) filter (d_date >= cutoff and d_date < cutoff + interval 6 month) = 0 as churned
  from store_sales join date_dim on d_date_sk = ss_sold_date_sk
  cross join generate_series(timestamp '2001-03-01', timestamp '2002-02-01', interval 1 month) months(cutoff)
  where ss_customer_sk is not null
  group by ss_customer_sk, cutoff having STORE_days_since_last_sale <= 365 order by 1, 2`;

export const TABLES = [
  ...[
    'store_sales',
    'store_returns',
    'web_sales',
    'web_returns',
    'catalog_sales',
    'catalog_returns',
  ],
  ...['date_dim', 'item', 'customer', 'customer_address', 'store', 'web_site', 'call_center'],
];

/** A database with a view of each Parquet table in the folder. */
export async function openReference(folder: string) {
  const connection = await (await DuckDBInstance.create()).connect();
  // Hundreds of aggregates over a few thousand rows take far longer to optimise and share than to run.
  await connection.run(`set threads = 1; set disabled_optimizers = 'common_subexpressions'`);
  for (const name of TABLES) {
    const file = join(folder, `${name}.parquet`);
    const path = existsSync(file) ? file : join(folder, name, '*', '*.parquet');
    const source = `read_parquet('${path.replaceAll("'", "''")}', hive_partitioning = false)`;
    await connection.run(`create table ${name} as from ${source}`);
  }
  return connection;
}
