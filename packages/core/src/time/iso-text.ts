import { FeatureloomError, quote } from '../errors.js';
import {
  MICROS_PER_DAY,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  dayFromParts,
  dayOfWallTime,
} from './calendar.js';
import type { TimeZone } from './time-zone.js';

const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const TIME_OF_DAY =
  /^[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)? ?(?:(Z|UTC)|([-+])([01]\d)(?::?([0-5]\d))?)?$/;
const DATE_LENGTH = 'YYYY-MM-DD'.length;

/** Reads `YYYY-MM-DD` as days since 1970, or NaN. */
export function parseDay(text: string): number {
  const match = DATE.exec(text);
  return match ? dayFromParts(Number(match[1]), Number(match[2]), Number(match[3])) : NaN;
}

/** Reads an ISO date or timestamp as an instant, or NaN. Without an offset it is wall time. */
export function parseInstant(text: string, zone: TimeZone): number {
  const day = parseDay(text.slice(0, DATE_LENGTH));
  if (text.length <= DATE_LENGTH) return zone.startOfDay(day);
  const match = TIME_OF_DAY.exec(text.slice(DATE_LENGTH));
  if (!match) return NaN;
  const [, hour, minute, second = 0, fraction = '', utc, sign, offsetHours, offsetMinutes = 0] =
    match;
  const seconds = (Number(hour) * 60 + Number(minute)) * 60 + Number(second);
  const micros = Number(fraction.padEnd(6, '0').slice(0, 6));
  const wallTime = day * MICROS_PER_DAY + seconds * MICROS_PER_SECOND + micros;
  if (utc) return wallTime;
  if (!sign) return zone.toInstant(wallTime);
  const offset = (Number(offsetHours) * 60 + Number(offsetMinutes)) * MICROS_PER_MINUTE;
  return sign === '+' ? wallTime - offset : wallTime + offset;
}

/** Reads a day that the user wrote. A `Date` stands for its day in UTC. */
export function checkDay(day: string | Date): number {
  const parsed = day instanceof Date ? dayOfWallTime(day.getTime() * 1000) : parseDay(String(day));
  if (Number.isNaN(parsed)) {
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

export function formatDay(day: number): string {
  return new Date((day * MICROS_PER_DAY) / 1000).toISOString().split('T')[0];
}

/** ISO 8601 in UTC, with six decimals where the second is not whole. */
export function formatInstant(instant: number): string {
  const micros = ((instant % MICROS_PER_SECOND) + MICROS_PER_SECOND) % MICROS_PER_SECOND;
  const wholeSecond = new Date((instant - micros) / 1000).toISOString().split('.')[0];
  return `${wholeSecond}${micros ? `.${String(micros).padStart(6, '0')}` : ''}Z`;
}
