import { FeatureloomError, quote } from '../errors.js';
import {
  MICROS_PER_DAY,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  dayFromParts,
  dayOfWallTime,
  firstDayOfMonth,
  monthOfDay,
} from './calendar.js';
import { FARTHEST_INSTANT, instantOfMicros, isFarInstant, microsOfInstant } from './far-times.js';
import type { TimeZone } from './time-zone.js';

const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
/** The end of 9999 west of Greenwich is in the year +010000 in UTC. */
const DATE_AND_REST = /^(\d{4}|[-+]0\d{5})-(\d\d)-(\d\d)(.*)$/s;
const TIME_OF_DAY =
  /^[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)? ?(?:(Z|UTC)|([-+])([01]\d)(?::?([0-5]\d))?)?$/;
const INFINITY = /^-?infinity$/i;

function parseInfinity(text: string): number {
  if (!INFINITY.test(text)) return NaN;
  return text.startsWith('-') ? -Infinity : Infinity;
}

/** Reads `YYYY-MM-DD` or `infinity` as days since 1970, or NaN. */
export function parseDay(text: string): number {
  const match = DATE.exec(text);
  if (!match) return parseInfinity(text);
  return dayFromParts(Number(match[1]), Number(match[2]), Number(match[3]));
}

/** Reads an ISO date or timestamp as an instant, or NaN. Without an offset it is wall time. */
export function parseInstant(text: string, zone: TimeZone): number {
  const [second, micros] = parseSecond(text, zone);
  if (!Number.isFinite(second) || !isFarInstant(second + micros)) return second + micros;
  return instantOfMicros(BigInt(second) + BigInt(micros));
}

/** `parseInstant` with every digit, of text that is a finite time. */
export function parseMicros(text: string, zone: TimeZone): bigint {
  const [second, micros] = parseSecond(text, zone);
  return BigInt(second) + BigInt(micros);
}

/** The instant of a time's whole second, which a float holds exactly, and the microseconds after it. */
function parseSecond(text: string, zone: TimeZone): [second: number, micros: number] {
  const date = DATE_AND_REST.exec(text);
  if (!date) return [parseInfinity(text), 0];
  const day = dayFromParts(Number(date[1]), Number(date[2]), Number(date[3]));
  if (date[4] === '') return [zone.startOfDay(day), 0];
  const match = TIME_OF_DAY.exec(date[4]);
  if (!match) return [NaN, 0];
  const [, hour, minute, second = 0, fraction = '', utc, sign, offsetHours, offsetMinutes = 0] =
    match;
  const seconds = (Number(hour) * 60 + Number(minute)) * 60 + Number(second);
  const micros = Number(fraction.padEnd(6, '0').slice(0, 6));
  const wallTime = day * MICROS_PER_DAY + seconds * MICROS_PER_SECOND;
  if (utc) return [wallTime, micros];
  if (!sign) return [zone.toInstant(wallTime), micros];
  const offset = (Number(offsetHours) * 60 + Number(offsetMinutes)) * MICROS_PER_MINUTE;
  return [sign === '+' ? wallTime - offset : wallTime + offset, micros];
}

/** Reads a day that the user wrote. A `Date` stands for its day in UTC. */
export function checkDay(day: string | Date): number {
  const parsed = day instanceof Date ? dayOfWallTime(day.getTime() * 1000) : parseDay(String(day));
  if (!Number.isFinite(parsed)) {
    throw new FeatureloomError('INVALID_DATE', `${quote(day)} is not a date`, {
      fix: 'Write a day that exists, as YYYY-MM-DD.',
    });
  }
  if (day instanceof Date && day.getTime() * 1000 !== parsed * MICROS_PER_DAY) {
    // `new Date(2024, 0, 31)` is the 30th in UTC for half of the world.
    throw new FeatureloomError('INVALID_DATE', `${day.toISOString()} is not midnight in UTC`, {
      fix: 'Write the day as text, YYYY-MM-DD.',
    });
  }
  return parsed;
}

/** ISO 8601, in which a year beyond four digits has a sign and six. */
export function formatDay(day: number): string {
  if (!Number.isFinite(day)) return String(day).toLowerCase();
  const month = monthOfDay(day);
  const year = Math.floor(month / 12);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  const dayOfMonth = Math.floor(day) - firstDayOfMonth(month) + 1;
  return `${sign}${padded(Math.abs(year), sign ? 6 : 4)}-${padded(month - year * 12 + 1, 2)}-${padded(dayOfMonth, 2)}`;
}

/** ISO 8601 in UTC, with six decimals where the second is not whole. */
export function formatInstant(instant: number): string {
  if (!(Math.abs(instant) < FARTHEST_INSTANT)) return formatDay(instant * Infinity);
  const day = dayOfWallTime(instant);
  const skipped = isFarInstant(instant) ? Number(microsOfInstant(instant) - BigInt(instant)) : 0;
  const timeOfDay = instant - day * MICROS_PER_DAY + skipped;
  const seconds = Math.floor(timeOfDay / MICROS_PER_SECOND);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((part) => padded(part, 2));
  const micros = timeOfDay % MICROS_PER_SECOND;
  return `${formatDay(day)}T${clock.join(':')}${micros ? `.${padded(micros, 6)}` : ''}Z`;
}

function padded(value: number, width: number): string {
  return String(Math.floor(value)).padStart(width, '0');
}
