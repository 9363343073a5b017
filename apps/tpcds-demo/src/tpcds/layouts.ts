import type { ScalarType } from '@featureloom/core';

/**
 * The TPC-DS tables that the channels use, each with its columns in the order of dsdgen's files.
 * The first word is the prefix of every column, and a column without a type is an integer.
 */
const LAYOUTS = {
  store_sales: `
    ss_ sold_date_sk sold_time_sk item_sk customer_sk cdemo_sk hdemo_sk addr_sk store_sk promo_sk
    ticket_number quantity wholesale_cost:float list_price:float sales_price:float
    ext_discount_amt:float ext_sales_price:float ext_wholesale_cost:float ext_list_price:float
    ext_tax:float coupon_amt:float net_paid:float net_paid_inc_tax:float net_profit:float`,
  store_returns: `
    sr_ returned_date_sk return_time_sk item_sk customer_sk cdemo_sk hdemo_sk addr_sk store_sk
    reason_sk ticket_number return_quantity return_amt:float return_tax:float
    return_amt_inc_tax:float fee:float return_ship_cost:float refunded_cash:float
    reversed_charge:float store_credit:float net_loss:float`,
  web_sales: `
    ws_ sold_date_sk sold_time_sk ship_date_sk item_sk bill_customer_sk bill_cdemo_sk
    bill_hdemo_sk bill_addr_sk ship_customer_sk ship_cdemo_sk ship_hdemo_sk ship_addr_sk
    web_page_sk web_site_sk ship_mode_sk warehouse_sk promo_sk order_number quantity
    wholesale_cost:float list_price:float sales_price:float ext_discount_amt:float
    ext_sales_price:float ext_wholesale_cost:float ext_list_price:float ext_tax:float
    coupon_amt:float ext_ship_cost:float net_paid:float net_paid_inc_tax:float
    net_paid_inc_ship:float net_paid_inc_ship_tax:float net_profit:float`,
  web_returns: `
    wr_ returned_date_sk returned_time_sk item_sk refunded_customer_sk refunded_cdemo_sk
    refunded_hdemo_sk refunded_addr_sk returning_customer_sk returning_cdemo_sk returning_hdemo_sk
    returning_addr_sk web_page_sk reason_sk order_number return_quantity return_amt:float
    return_tax:float return_amt_inc_tax:float fee:float return_ship_cost:float refunded_cash:float
    reversed_charge:float account_credit:float net_loss:float`,
  catalog_sales: `
    cs_ sold_date_sk sold_time_sk ship_date_sk bill_customer_sk bill_cdemo_sk bill_hdemo_sk
    bill_addr_sk ship_customer_sk ship_cdemo_sk ship_hdemo_sk ship_addr_sk call_center_sk
    catalog_page_sk ship_mode_sk warehouse_sk item_sk promo_sk order_number quantity
    wholesale_cost:float list_price:float sales_price:float ext_discount_amt:float
    ext_sales_price:float ext_wholesale_cost:float ext_list_price:float ext_tax:float
    coupon_amt:float ext_ship_cost:float net_paid:float net_paid_inc_tax:float
    net_paid_inc_ship:float net_paid_inc_ship_tax:float net_profit:float`,
  catalog_returns: `
    cr_ returned_date_sk returned_time_sk item_sk refunded_customer_sk refunded_cdemo_sk
    refunded_hdemo_sk refunded_addr_sk returning_customer_sk returning_cdemo_sk returning_hdemo_sk
    returning_addr_sk call_center_sk catalog_page_sk ship_mode_sk warehouse_sk reason_sk
    order_number return_quantity return_amount:float return_tax:float return_amt_inc_tax:float
    fee:float return_ship_cost:float refunded_cash:float reversed_charge:float store_credit:float
    net_loss:float`,
  date_dim: `
    d_ date_sk date_id:string date:date month_seq week_seq quarter_seq year dow moy dom qoy
    fy_year fy_quarter_seq fy_week_seq day_name:string quarter_name:string holiday:string
    weekend:string following_holiday:string first_dom last_dom same_day_ly same_day_lq
    current_day:string current_week:string current_month:string current_quarter:string
    current_year:string`,
  item: `
    i_ item_sk item_id:string rec_start_date:date rec_end_date:date item_desc:string
    current_price:float wholesale_cost:float brand_id brand:string class_id class:string
    category_id category:string manufact_id manufact:string size:string formulation:string
    color:string units:string container:string manager_id product_name:string`,
  customer: `
    c_ customer_sk customer_id:string current_cdemo_sk current_hdemo_sk current_addr_sk
    first_shipto_date_sk first_sales_date_sk salutation:string first_name:string last_name:string
    preferred_cust_flag:string birth_day birth_month birth_year birth_country:string login:string
    email_address:string last_review_date_sk`,
  customer_address: `
    ca_ address_sk address_id:string street_number:string street_name:string street_type:string
    suite_number:string city:string county:string state:string zip:string country:string
    gmt_offset:float location_type:string`,
  store: `
    s_ store_sk store_id:string rec_start_date:date rec_end_date:date closed_date_sk
    store_name:string number_employees floor_space hours:string manager:string market_id
    geography_class:string market_desc:string market_manager:string division_id
    division_name:string company_id company_name:string street_number:string street_name:string
    street_type:string suite_number:string city:string county:string state:string zip:string
    country:string gmt_offset:float tax_precentage:float`,
  web_site: `
    web_ site_sk site_id:string rec_start_date:date rec_end_date:date name:string open_date_sk
    close_date_sk class:string manager:string mkt_id mkt_class:string mkt_desc:string
    market_manager:string company_id company_name:string street_number:string street_name:string
    street_type:string suite_number:string city:string county:string state:string zip:string
    country:string gmt_offset:float tax_percentage:float`,
  call_center: `
    cc_ call_center_sk call_center_id:string rec_start_date:date rec_end_date:date closed_date_sk
    open_date_sk name:string class:string employees sq_ft hours:string manager:string mkt_id
    mkt_class:string mkt_desc:string market_manager:string division division_name:string company
    company_name:string street_number:string street_name:string street_type:string
    suite_number:string city:string county:string state:string zip:string country:string
    gmt_offset:float tax_percentage:float`,
};

export type TableName = keyof typeof LAYOUTS;

export interface LayoutColumn {
  readonly name: string;
  /** The name without the table's prefix. */
  readonly field: string;
  readonly type: ScalarType;
}

export function columnsOf(table: TableName): LayoutColumn[] {
  const [prefix, ...words] = LAYOUTS[table].trim().split(/\s+/);
  return words.map((word) => {
    const [field, type = 'integer'] = word.split(':');
    return { name: prefix + field, field, type: type as ScalarType };
  });
}

/** Not in TPC-DS: the month, as 200201, by which the generator partitions sales and returns. */
export const PARTITION_COLUMN = 'p_yyyymm';
