import { col, fn } from '@featureloom/core';
import { FeatureFamily } from '@featureloom/features';

/** What one channel calls the columns that all channels have. */
export interface SalesColumns {
  readonly order: string;
  readonly item: string;
  readonly quantity: string;
  readonly paid: string;
  readonly coupon: string;
}

/** What every channel measures about its sales. Each adds its own meaning of `net_sales`. */
export abstract class Sales extends FeatureFamily {
  constructor(
    private readonly channel: string,
    private readonly columns: SalesColumns,
  ) {
    super();
  }

  totalQuantity = this.multipliable(() => ({
    name: 'total_quantity',
    aggFunc: 'sum',
    baseCol: this.columns.quantity,
  }));

  totalPaid = this.multipliable(() => ({
    name: 'total_paid',
    aggFunc: 'sum',
    baseCol: this.columns.paid,
  }));

  largestPurchase = this.multipliable(() => ({
    name: 'largest_purchase',
    aggFunc: 'max',
    baseCol: this.columns.paid,
  }));

  totalOrders = this.multipliable(() => ({
    name: 'total_orders',
    aggFunc: 'countDistinct',
    baseCol: this.columns.order,
  }));

  distinctItems = this.multipliable(() => ({
    name: 'distinct_items',
    aggFunc: 'countDistinct',
    baseCol: this.columns.item,
  }));

  couponShare = this.multipliable(() => ({
    name: 'coupon_share',
    aggFunc: 'share',
    baseCol: col(this.columns.coupon).gt(0),
    description: 'The share of order lines that used a coupon.',
  }));

  weekendPaid = this.multipliable(() => ({
    name: 'weekend_paid',
    aggFunc: 'sum',
    baseCol: this.columns.paid,
    filter: fn('isodow', col('d_date')).gte(6),
  }));

  // Selecting one of these two also selects the features that it names.
  netSalesPerQuant = this.multipliable({
    name: 'net_sales_per_quantity',
    expr: 'net_sales / total_quantity',
  });

  paidPerOrder = this.multipliable({ name: 'paid_per_order', expr: 'total_paid / total_orders' });

  // Base features see all history, and no multiplier renames them.
  daysSinceFirstTransaction = this.base(() => ({
    name: `${this.channel}_days_since_first_sale`,
    aggFunc: 'daysSinceFirst',
  }));

  daysSinceLastTransaction = this.base(() => ({
    name: `${this.channel}_days_since_last_sale`,
    aggFunc: 'daysSinceLast',
  }));
}
