// A small spec whose features can be worked out by hand.
import { fitSpec } from '@featureloom/pipeline';
import { from } from 'arquero';

export const types = {
  id: 'integer',
  card: 'string',
  shop: 'string',
  time: 'timestamp',
  amount: 'float',
};

export const hour = (hours: number) => new Date(Date.UTC(2024, 5, 1) + hours * 3_600_000);

export function payment(id: number, card: string | null, hours: number, amount: number | null = 1) {
  return { id, card, shop: 's1', time: hour(hours), amount };
}

export const HISTORY = [payment(1, 'a', 0, 10), payment(2, 'a', 20, 5), payment(3, 'b', 21, 7)];

const FEATURES = { n: { agg: 'count' }, spend: { agg: 'sum', of: 'amount' } };

export function specOf(
  aggregate: object = {},
  table: object = { key: 'id' },
  after: object[] = [],
) {
  const own = { events: 'payments', cutoffs: { time: 'time' }, by: 'card', time: 'time' };
  const step = { aggregate: { ...own, windows: ['24h'], features: FEATURES, ...aggregate } };
  return { tables: { payments: { types, ...table } }, input: 'payments', steps: [step, ...after] };
}

/** A spec and the options to open it with. */
export async function fitted(
  spec: object = specOf(),
  options: object = {},
  rows: object[] = HISTORY,
) {
  const tables = { payments: from(rows) };
  const state = await fitSpec(spec, { tables, onWarning: () => undefined });
  return [spec, { state, tables, ...options }] as const;
}

/** The count and the sum of a card's day before an hour. */
export async function dayOf(live, card: string | null, hours: number) {
  const [{ n_24h: count, spend_24h: spend }] = await live.get([payment(0, card, hours)]);
  return [count, spend];
}
