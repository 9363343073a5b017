import { table } from 'arquero';

export const range = (length) => Array.from({ length }, (_, index) => index);

export function seededRandom(seed) {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** 600 customers at three snapshots, with one feature that leaks and one that drifts. */
export function customers() {
  const random = seededRandom(3);
  const rows = range(1800);
  const churned = rows.map(() => random() < 0.3);
  return table({
    customer: rows.map((row) => `c${Math.floor(row / 3)}`),
    snapshot: rows.map((row) => new Date(Date.UTC(2024, row % 3, 28))),
    spend: churned.map((gone) => random() * (gone ? 60 : 100)),
    next_spend: churned.map((gone) => (gone ? 0 : random() ** -2)),
    price: rows.map((row) => (row % 10 === 0 ? null : random() + (row % 3 === 2 ? 0.6 : 0))),
    city: rows.map(() => ['Lyon', 'Oslo', 'Pune'][Math.floor(random() * 3)]),
    churned,
  });
}
