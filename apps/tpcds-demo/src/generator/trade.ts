import { PARTITION_COLUMN } from '../tpcds/layouts.js';
import { busynessOf, keyOf, monthOf } from './calendar.js';
import { toCents, type Item } from './dimensions.js';
import type { Random } from './random.js';
import type { GeneratedRow, TableBuilder } from './table-builder.js';

const FIRST_DAY = keyOf('1998-01-02');
const LAST_DAY = keyOf('2003-01-02');
const RETURNED_SHARE = 0.1;
const TAX_RATE = 0.07;

/** Where one channel's sales and returns go. */
export interface Ledger {
  readonly sales: TableBuilder;
  readonly returns: TableBuilder;
  readonly outletCount: number;
  /** In the busiest season, for a typical customer. */
  readonly daysBetweenOrders: number;
}

interface Order {
  readonly number: number;
  readonly day: number;
  readonly customer: number | null;
  readonly outlet: number | null;
}

/** Customers who arrive, order at a pace of their own with the seasons, and in time leave. */
export class Trade {
  #orderCount = 0;

  constructor(
    private readonly items: readonly Item[],
    private readonly random: Random,
  ) {}

  addCustomer(customer: number, ledgers: readonly Ledger[]): void {
    const { random } = this;
    const arrival = random.between(FIRST_DAY - 365, LAST_DAY);
    const departure = Math.min(arrival + random.wait(1500), LAST_DAY);
    for (const ledger of ledgers) {
      const pace = ledger.daysBetweenOrders * Math.exp(random.between(-1.2, 1.2));
      const usualOutlet = random.integer(1, ledger.outletCount);
      let time = Math.max(arrival, FIRST_DAY);
      while ((time += random.wait(pace)) < departure) {
        const day = Math.floor(time);
        if (!random.chance(busynessOf(day))) continue;
        const outlet = random.chance(0.8) ? usualOutlet : random.integer(1, ledger.outletCount);
        const keys = { customer: random.orNull(customer), outlet: random.orNull(outlet) };
        this.#addOrder({ number: ++this.#orderCount, day, ...keys }, ledger);
      }
    }
  }

  #addOrder(order: Order, ledger: Ledger): void {
    const { random, items } = this;
    // Squaring favours the first items, and an order lists an item once.
    const pickItem = (): Item => items[Math.floor(random.fraction() ** 2 * items.length)];
    for (const item of new Set(Array.from({ length: random.integer(1, 4) }, pickItem))) {
      const quantity = random.integer(1, 8);
      const discount = random.chance(0.4) ? random.between(0, 0.7) : 0;
      const price = toCents(item.current_price * (1 - discount));
      ledger.sales.add(this.#sale(order, item, quantity, price));
      if (random.chance(RETURNED_SHARE)) {
        ledger.returns.add(this.#return(order, item, random.integer(1, quantity), price));
      }
    }
  }

  #sale(order: Order, item: Item, quantity: number, price: number): GeneratedRow {
    const { random } = this;
    const day = random.orNull(order.day, 0.01);
    const coupon = random.chance(0.15) ? toCents(price * quantity * random.between(0.05, 0.3)) : 0;
    const paid = toCents(price * quantity - coupon);
    const tax = toCents(paid * TAX_RATE);
    const shipping = toCents(random.between(0, 4) * quantity);
    return {
      [PARTITION_COLUMN]: monthOf(day),
      sold_date_sk: day,
      ship_date_sk: random.orNull(order.day + random.integer(1, 20)),
      item_sk: item.item_sk,
      customer_sk: order.customer,
      bill_customer_sk: order.customer,
      ship_customer_sk: random.chance(0.1)
        ? random.integer(1, order.customer ?? 1)
        : order.customer,
      store_sk: order.outlet,
      web_site_sk: order.outlet,
      call_center_sk: order.outlet,
      ticket_number: order.number,
      order_number: order.number,
      quantity: random.orNull(quantity, 0.01),
      wholesale_cost: item.wholesale_cost,
      list_price: item.current_price,
      sales_price: price,
      ext_discount_amt: toCents((item.current_price - price) * quantity),
      ext_sales_price: toCents(price * quantity),
      ext_wholesale_cost: toCents(item.wholesale_cost * quantity),
      ext_list_price: toCents(item.current_price * quantity),
      ext_tax: tax,
      coupon_amt: coupon,
      ext_ship_cost: shipping,
      net_paid: random.orNull(paid, 0.01),
      net_paid_inc_tax: toCents(paid + tax),
      net_paid_inc_ship: toCents(paid + shipping),
      net_paid_inc_ship_tax: toCents(paid + shipping + tax),
      net_profit: random.orNull(toCents(paid - item.wholesale_cost * quantity), 0.01),
    };
  }

  #return(order: Order, item: Item, quantity: number, price: number): GeneratedRow {
    const { random } = this;
    const day = random.orNull(order.day + random.integer(1, 60), 0.01);
    const amount = toCents(price * quantity);
    const tax = toCents(amount * TAX_RATE);
    const cash = random.chance(0.7) ? amount : 0;
    const [fee, shipping] = [toCents(random.between(0.5, 5)), toCents(random.between(0, 8))];
    return {
      [PARTITION_COLUMN]: monthOf(day),
      returned_date_sk: day,
      item_sk: item.item_sk,
      customer_sk: order.customer,
      refunded_customer_sk: order.customer,
      returning_customer_sk: order.customer,
      store_sk: order.outlet,
      call_center_sk: order.outlet,
      ticket_number: order.number,
      order_number: order.number,
      return_quantity: quantity,
      return_amt: amount,
      return_amount: amount,
      return_tax: tax,
      return_amt_inc_tax: toCents(amount + tax),
      fee,
      return_ship_cost: shipping,
      refunded_cash: cash,
      reversed_charge: 0,
      store_credit: amount - cash,
      account_credit: amount - cash,
      net_loss: toCents(tax + fee + shipping),
    };
  }
}
