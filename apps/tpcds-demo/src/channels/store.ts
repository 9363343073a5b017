import { col } from '@featureloom/core';
import { Joiner } from '@featureloom/data';
import { Channel } from '../channel.js';
import { Customers } from '../families/customers.js';
import { Returns } from '../families/returns.js';
import { Sales } from '../families/sales.js';

export class Store extends Channel {
  readonly name = 'STORE';
  readonly outlets = { source: this.source('store'), key: 's_store_sk' };

  readonly sold = this.facts('store_sales', {
    date: 'ss_sold_date_sk',
    customer: 'ss_customer_sk',
    item: 'ss_item_sk',
    outlet: 'ss_store_sk',
  });

  readonly returned = this.facts('store_returns', {
    date: 'sr_returned_date_sk',
    customer: 'sr_customer_sk',
    item: 'sr_item_sk',
    outlet: 'sr_store_sk',
  });

  sales(): StoreSales {
    const on = col('ss_store_sk').eq(col('s_store_sk'));
    return new StoreSales(this.name, new Joiner(this.getSource('store'), { on }));
  }

  returns(): Returns {
    return new Returns({
      quantity: 'sr_return_quantity',
      amount: 'sr_return_amt',
      loss: 'sr_net_loss',
    });
  }

  customers(): Customers {
    return new Customers('ss_customer_sk');
  }
}

export class StoreSales extends Sales {
  constructor(
    channel: string,
    private readonly storeJoiner: Joiner,
  ) {
    super(channel, {
      order: 'ss_ticket_number',
      item: 'ss_item_sk',
      quantity: 'ss_quantity',
      paid: 'ss_net_paid',
      coupon: 'ss_coupon_amt',
    });
  }

  netStoreSales = this.multipliable({
    name: 'net_sales',
    baseCol: 'ss_net_profit',
    filter: [col('ss_net_profit').gt(0)],
    negativeValue: 0,
    aggFunc: 'sum',
    description: 'The profit on the order lines that made one.',
  });

  /** Only this feature reads the store table, so it brings the joiner itself. */
  homeStatePaid = this.multipliable(() => ({
    name: 'home_state_paid',
    aggFunc: 'sum',
    baseCol: 'ss_net_paid',
    filter: 'ca_state = s_state',
    joiners: [this.storeJoiner],
    description: "What was paid at stores in the customer's own state.",
  }));
}
