import { Channel } from '../channel.js';
import { Customers } from '../families/customers.js';
import { Returns } from '../families/returns.js';
import { Sales } from '../families/sales.js';

export class Catalog extends Channel {
  readonly name = 'CATALOG';
  readonly outlets = { source: this.source('call_center'), key: 'cc_call_center_sk' };

  readonly sold = this.facts('catalog_sales', {
    date: 'cs_sold_date_sk',
    customer: 'cs_bill_customer_sk',
    item: 'cs_item_sk',
    outlet: 'cs_call_center_sk',
  });

  readonly returned = this.facts('catalog_returns', {
    date: 'cr_returned_date_sk',
    customer: 'cr_refunded_customer_sk',
    item: 'cr_item_sk',
    outlet: 'cr_call_center_sk',
  });

  sales(): CatalogSales {
    return new CatalogSales(this.name, {
      order: 'cs_order_number',
      item: 'cs_item_sk',
      quantity: 'cs_quantity',
      paid: 'cs_net_paid',
      coupon: 'cs_coupon_amt',
    });
  }

  returns(): Returns {
    return new Returns({
      quantity: 'cr_return_quantity',
      amount: 'cr_return_amount',
      loss: 'cr_net_loss',
    });
  }

  customers(): Customers {
    return new Customers('cs_bill_customer_sk');
  }
}

export class CatalogSales extends Sales {
  netCatalogSales = this.multipliable({
    name: 'net_sales',
    aggFunc: 'sum',
    baseCol: 'cs_net_profit',
    filter: 'cs_net_profit > 0',
    description: 'The profit on the order lines that made one.',
  });

  shippingCost = this.multipliable({
    name: 'shipping_cost',
    aggFunc: 'sum',
    baseCol: 'cs_ext_ship_cost',
  });
}
