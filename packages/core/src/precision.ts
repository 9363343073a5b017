// Where two floats that differ stand for one number.
import type { Value } from './schema.js';

/** Relative to a value, what a sum of some thousands of equal values may be off by. */
export const ROUNDING = 5e-13;
/** Whole numbers, such as counts and ids, differ in earnest. */
export const MOST_ROUNDING = 0.5;

const SINGLE_DIGITS = 9;
const MOST_WRITTEN_DIGITS = 11;

/** How far rounding may have moved a value. */
export function roundingOf(value: number): number {
  return Math.min(ROUNDING * Math.abs(value), MOST_ROUNDING);
}

/** Whether values with these extremes differ by more than rounding. NaN does not. */
export function variesBetween(least: number, most: number): boolean {
  return most - least > roundingOf(most);
}

/** The same, from a mean and a sum of squared deviations. Whole numbers that differ have a half at least. */
export function variesAbout(mean: number, squares: number, count: number): boolean {
  return 2 * Math.sqrt(squares / count) > ROUNDING * Math.abs(mean) || squares >= MOST_ROUNDING;
}

function fitsDigits(value: number, digits: number): boolean {
  return Number(value.toPrecision(digits)) === value;
}

/**
 * What single precision makes of a constant: 0.10000000149011612 of 0.1. A column keeps that value
 * when it is widened, so comparisons take it as equal to the constant. There is none where the
 * result is a number that people write too, as 1000000 is for 1000000.01.
 */
export function singleOf(constant: Value): number | undefined {
  if (typeof constant !== 'number' || !fitsDigits(constant, SINGLE_DIGITS)) return undefined;
  const single = Math.fround(constant);
  const isWritten = Number.isSafeInteger(single) || fitsDigits(single, MOST_WRITTEN_DIGITS);
  return isWritten || Math.abs(single) < 2 ** -126 ? undefined : single;
}

/** The shortest constant of which a value is the `singleOf`, or else the value. */
export function writtenFormOf(value: number): number {
  if (Math.fround(value) !== value) return value;
  for (let digits = 1; digits <= SINGLE_DIGITS; digits++) {
    const written = Number(value.toPrecision(digits));
    if (singleOf(written) === value) return written;
  }
  return value;
}
