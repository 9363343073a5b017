import { FeatureloomError, quote } from '../errors.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND, addMonths, dayOfWallTime } from './calendar.js';
import type { TimeZone } from './time-zone.js';

/** Seconds are elapsed time. Days and months are calendar steps in the plan's time zone. */
export interface Duration {
  readonly amount: number;
  readonly unit: 'second' | 'day' | 'month';
}

const UNITS: Readonly<Record<string, Duration>> = {
  s: { amount: 1, unit: 'second' },
  min: { amount: 60, unit: 'second' },
  h: { amount: 3600, unit: 'second' },
  d: { amount: 1, unit: 'day' },
  w: { amount: 7, unit: 'day' },
  m: { amount: 1, unit: 'month' },
  q: { amount: 3, unit: 'month' },
  y: { amount: 12, unit: 'month' },
};

const SECONDS_PER_UNIT = { second: 1, day: 86_400, month: 2_629_746 };
const LONGEST_YEARS = 1000;

/** Reads `30min`, `12h`, `7d`, `2w`, `3m`, `1q` or `1y`. Zero needs `allowZero`. */
export function parseDuration(text: string, { allowZero = false } = {}): Duration {
  const match = /^(\d+)(s|min|h|d|w|m|q|y)$/.exec(String(text).trim());
  const fault = (fix: string): FeatureloomError =>
    new FeatureloomError('INVALID_DURATION', `${quote(text)} is not a valid duration`, { fix });
  if (!match) {
    throw fault(
      'Write a whole number and one of s, min, h, d, w, m (months), q or y, as in "30d".',
    );
  }
  const { amount, unit } = UNITS[match[2]];
  const duration = { amount: amount * Number(match[1]), unit };
  if (duration.amount === 0 && !allowZero) throw fault('It must be longer than zero.');
  if (averageSeconds(duration) > LONGEST_YEARS * 12 * SECONDS_PER_UNIT.month) {
    throw fault(`The limit is ${LONGEST_YEARS} years.`);
  }
  return duration;
}

/** The length with days of 24 hours and months of average length. */
export function averageSeconds(duration: Duration): number {
  return duration.amount * SECONDS_PER_UNIT[duration.unit];
}

export function scaleDuration(duration: Duration, factor: number): Duration {
  return { amount: duration.amount * factor || 0, unit: duration.unit };
}

/** Moves an instant. Calendar steps keep the wall time, and clamp to the month's end. */
export function addDuration(instant: number, duration: Duration, zone: TimeZone): number {
  const { amount, unit } = duration;
  // A step of zero must not pass through wall time, which cannot tell a repeated hour apart.
  if (unit === 'second' || amount === 0) return instant + amount * MICROS_PER_SECOND;
  const wallTime = zone.toWallTime(instant);
  if (unit === 'day') return zone.toInstant(wallTime + amount * MICROS_PER_DAY);
  const day = dayOfWallTime(wallTime);
  return zone.toInstant(wallTime + (addMonths(day, amount) - day) * MICROS_PER_DAY);
}
