// Times far from 1970, between files, which hold integers, and columns, which hold floats.
//
// Outside the years 1685 to 2255 a float skips microseconds. An instant is then the last float at
// or before it, which keeps it in its second. On the way out, a float is the likeliest of the
// microseconds that it stands for, so that 9999-12-31 23:59:59.999999 comes back unchanged.
//
// `infinity` and `-infinity` are infinite floats. Files hold them as the largest integers.

/** From here on, in the year 255479, a time counts as infinite. `Date` and SQL still reach it. */
export const FARTHEST_INSTANT = 8e18;
/** No date is made from a year beyond this. */
export const FARTHEST_YEAR = 200_000;

const INFINITE_MICROS = 2n ** 63n - 1n;
const INFINITE_DAY = 2 ** 31 - 1;
/** The milliseconds of the last `Date`, which stands in for infinity. */
const INFINITE_MILLISECONDS = 8.64e15;

export function isFarInstant(instant: number): boolean {
  return Math.abs(instant) > Number.MAX_SAFE_INTEGER;
}

export function instantOfMicros(micros: bigint): number {
  const nearest = Number(micros);
  if (Math.abs(nearest) >= FARTHEST_INSTANT) return nearest * Infinity;
  if (BigInt(nearest) <= micros) return nearest;
  return nearest - spacingAt(micros);
}

export function microsOfInstant(instant: number): bigint {
  if (Math.abs(instant) >= FARTHEST_INSTANT)
    return instant > 0 ? INFINITE_MICROS : -INFINITE_MICROS;
  const first = BigInt(instant);
  if (!isFarInstant(instant)) return first;
  const end = first + BigInt(spacingAt(first + 1n));
  const roundUp = (step: bigint): bigint => first + (((-first % step) + step) % step);
  if (roundUp(1_000_000n) === end) return end - 1n;
  return [1000n, 100n].map(roundUp).find((micros) => micros < end) ?? first;
}

/** The distance between the floats around an integer beyond 2^53. */
function spacingAt(micros: bigint): number {
  return 2 ** ((micros < 0n ? -micros : micros).toString(2).length - 53);
}

export function instantOfMilliseconds(milliseconds: number): number {
  const instant = milliseconds * 1000;
  return isFarInstant(instant) ? instantOfMicros(BigInt(milliseconds) * 1000n) : instant;
}

/** Rounds down. */
export function millisecondsOfInstant(instant: number): number {
  if (!isFarInstant(instant)) return Math.floor(instant / 1000);
  if (Math.abs(instant) >= FARTHEST_INSTANT) return Math.sign(instant) * INFINITE_MILLISECONDS;
  const micros = microsOfInstant(instant);
  return Number(micros / 1000n) - Number(micros % 1000n < 0n);
}

/** A day from the 32 bits that files hold. */
export function dayOfStored(stored: number): number {
  return Math.abs(stored) >= INFINITE_DAY ? stored * Infinity : stored;
}

export function storedDay(day: number): number {
  return Math.abs(day) > INFINITE_DAY ? Math.sign(day) * INFINITE_DAY : day;
}
