import { Joiner } from '@featureloom/data';
import { Channel } from '../channel.js';
import { Customers } from '../families/customers.js';
import { Returns } from '../families/returns.js';
import { Sales } from '../families/sales.js';

export class Web extends Channel {
  readonly name = 'WEB';
  readonly outlets = { source: this.source('web_site'), key: 'web_site_sk' };

  readonly sold = this.facts('web_sales', {
    date: 'ws_sold_date_sk',
    customer: 'ws_bill_customer_sk',
    item: 'ws_item_sk',
    outlet: 'ws_web_site_sk',
  });

  /** A web return does not say which site sold the item, but its sale does. */
  readonly #saleJoiner = new Joiner(this.sold.core, {
    on: { wr_order_number: 'ws_order_number', wr_item_sk: 'ws_item_sk' },
    prefix: 'sale_',
  });

  readonly returned = this.facts(
    'web_returns',
    {
      date: 'wr_returned_date_sk',
      customer: 'wr_refunded_customer_sk',
      item: 'wr_item_sk',
      outlet: 'sale_ws_web_site_sk',
    },
    [this.#saleJoiner],
  );

  sales(): WebSales {
    return new WebSales(this.name, {
      order: 'ws_order_number',
      item: 'ws_item_sk',
      quantity: 'ws_quantity',
      paid: 'ws_net_paid',
      coupon: 'ws_coupon_amt',
    });
  }

  returns(): Returns {
    return new Returns({
      quantity: 'wr_return_quantity',
      amount: 'wr_return_amt',
      loss: 'wr_net_loss',
    });
  }

  customers(): Customers {
    return new Customers('ws_bill_customer_sk');
  }
}

export class WebSales extends Sales {
  netWebSales = this.multipliable({
    name: 'net_sales',
    aggFunc: 'sum',
    baseCol: 'ws_net_profit',
    filter: 'ws_net_profit > 0',
    description: 'The profit on the order lines that made one.',
  });

  giftShare = this.multipliable({
    name: 'gift_share',
    aggFunc: 'share',
    baseCol: 'ws_ship_customer_sk <> ws_bill_customer_sk',
    description: 'The share of order lines sent to someone other than the buyer.',
  });
}
