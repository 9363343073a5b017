// TPC-DS's date keys are Julian day numbers.
const KEY_OF_1970 = 2_440_588;
const MILLISECONDS_PER_DAY = 86_400_000;

export function dateOf(key: number): Date {
  return new Date((key - KEY_OF_1970) * MILLISECONDS_PER_DAY);
}

export function keyOf(day: string): number {
  return Date.parse(day) / MILLISECONDS_PER_DAY + KEY_OF_1970;
}

/** The month of a date key, as 200201. */
export function monthOf(key: number | null): number | null {
  if (key === null) return null;
  const date = dateOf(key);
  return date.getUTCFullYear() * 100 + date.getUTCMonth() + 1;
}

/** How busy a day is, where 1 is the busiest: trade rises from August, and peaks before Christmas. */
export function busynessOf(key: number): number {
  const month = dateOf(key).getUTCMonth() + 1;
  if (month >= 11) return 1;
  return month >= 8 ? 0.65 : 0.4;
}
