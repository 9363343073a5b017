import { CATEGORIES, WEEKDAYS } from '../tpcds/values.js';
import { dateOf, keyOf } from './calendar.js';
import type { Random } from './random.js';
import type { GeneratedRow } from './table-builder.js';

const COLORS = ['azure', 'coral', 'ivory', 'khaki', 'navy', 'olive', 'plum', 'steel'];
const SIZES = ['petite', 'small', 'medium', 'large', 'extra large', 'N/A'];
const STATES = ['TN', 'GA', 'KY', 'TX', 'VA', 'IL', 'OH', 'NC'];
const HOLIDAYS = ['01-01', '07-04', '12-25'];

export type Item = GeneratedRow & {
  item_sk: number;
  current_price: number;
  wholesale_cost: number;
};

export function toCents(amount: number): number {
  return Math.round(amount * 100) / 100;
}

/** One row for each key from 1 to `count`. */
export function numbered<Made>(count: number, make: (key: number) => Made): Made[] {
  return Array.from({ length: count }, (_, index) => make(index + 1));
}

export function dateRows(firstDay: string, lastDay: string): GeneratedRow[] {
  return numbered(keyOf(lastDay) - keyOf(firstDay) + 1, (position) => {
    const key = keyOf(firstDay) + position - 1;
    const date = dateOf(key);
    const day = date.toISOString().split('T')[0];
    const [year, month, dayOfMonth] = day.split('-').map(Number);
    const quarter = Math.ceil(month / 3);
    return {
      date_sk: key,
      date_id: businessKey(key),
      date: day,
      month_seq: (year - 1900) * 12 + month - 1,
      year,
      fy_year: year,
      moy: month,
      dom: dayOfMonth,
      qoy: quarter,
      dow: date.getUTCDay(),
      day_name: WEEKDAYS[date.getUTCDay()],
      quarter_name: `${year}Q${quarter}`,
      holiday: flag(HOLIDAYS.some((holiday) => day.endsWith(holiday))),
      weekend: flag([0, 6].includes(date.getUTCDay())),
      first_dom: key - dayOfMonth + 1,
    };
  });
}

export function itemRow(key: number, random: Random): Item {
  const category = random.integer(1, CATEGORIES.length);
  const cost = toCents(1 + random.wait(25));
  return {
    item_sk: key,
    item_id: businessKey(key),
    rec_start_date: '1997-10-27',
    wholesale_cost: cost,
    current_price: toCents(cost * random.between(1.2, 2.4)),
    category_id: category,
    category: random.orNull(CATEGORIES[category - 1], 0.005),
    color: random.orNull(random.pick(COLORS), 0.005),
    size: random.pick(SIZES),
    product_name: `product ${key}`,
  };
}

export function customerRow(key: number, random: Random): GeneratedRow {
  return {
    customer_sk: key,
    customer_id: businessKey(key),
    current_addr_sk: key,
    preferred_cust_flag: random.orNull(flag(random.chance(0.4))),
    birth_day: random.integer(1, 28),
    birth_month: random.integer(1, 12),
    birth_year: random.orNull(random.integer(1924, 1980)),
  };
}

export function addressRow(key: number, random: Random): GeneratedRow {
  return {
    address_sk: key,
    address_id: businessKey(key),
    state: random.orNull(random.pick(STATES)),
    country: 'United States',
    location_type: random.orNull(random.pick(['apartment', 'condo', 'single family'])),
  };
}

/** A store, a web site or a call centre. `kind` starts the names of its two keys. */
export function outletRow(kind: string, key: number, random: Random): GeneratedRow {
  return {
    [`${kind}_sk`]: key,
    [`${kind}_id`]: businessKey(key),
    rec_start_date: '1997-03-13',
    state: random.pick(STATES),
    country: 'United States',
  };
}

function businessKey(key: number): string {
  return String(key).padStart(16, 'A');
}

function flag(isSet: boolean): string {
  return isSet ? 'Y' : 'N';
}
