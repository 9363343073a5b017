import { FeatureloomError, quote } from '../errors.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND, addMonths, dayOfWallTime } from './calendar.js';
import { parseOffset, type TimeZone } from './time-zone.js';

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

/** The text that `parseDuration` reads, in seconds, minutes, hours, days or months. */
export function writeDuration({ amount, unit }: Duration): string {
  if (unit !== 'second') return `${amount}${unit[0]}`;
  const name = ['h', 'min', 's'].find((own) => amount % UNITS[own].amount === 0)!;
  return `${amount / UNITS[name].amount}${name}`;
}

/** The length with days of 24 hours and months of average length. */
export function averageSeconds(duration: Duration): number {
  return duration.amount * SECONDS_PER_UNIT[duration.unit];
}

/** A duration in microseconds, if that is the same from every instant. */
export function fixedLength({ amount, unit }: Duration, timeZone: string): number | undefined {
  if (unit === 'second' || amount === 0) return amount * MICROS_PER_SECOND;
  const hasEvenDays = parseOffset(timeZone) !== undefined;
  return unit === 'day' && hasEvenDays ? amount * MICROS_PER_DAY : undefined;
}

export function scaleDuration(duration: Duration, factor: number): Duration {
  return { amount: duration.amount * factor || 0, unit: duration.unit };
}

/**
 * Moves an instant. Calendar steps keep the wall time, and clamp to the month's end. From the start
 * of a day they go to the start of a day, also where the zone skips that midnight.
 *
 * `day` is the day that the instant starts, for callers that know it: where a zone skips a whole
 * day, one instant starts two.
 */
export function addDuration(
  instant: number,
  duration: Duration,
  zone: TimeZone,
  day?: number,
): number {
  if (isElapsed(instant, duration)) return instant + duration.amount * MICROS_PER_SECOND;
  const from = day === undefined ? wallTimeToStepFrom(instant, zone) : day * MICROS_PER_DAY;
  return zone.toInstant(stepWallTime(from, duration));
}

/**
 * `addDuration` for an edge of `(start, end]`. One that lands in a skipped day stays just before
 * the time that it moves to, which belongs to the next day.
 */
export function closedEdge(instant: number, duration: Duration, zone: TimeZone): number {
  if (isElapsed(instant, duration)) return instant + duration.amount * MICROS_PER_SECOND;
  const wallTime = stepWallTime(wallTimeToStepFrom(instant, zone), duration);
  const edge = zone.toInstant(wallTime);
  return zone.toWallTime(edge) - wallTime >= MICROS_PER_DAY ? edge - 1 : edge;
}

/** A step of zero must not pass through wall time, which cannot tell a repeated hour apart. */
function isElapsed(instant: number, { amount, unit }: Duration): boolean {
  return unit === 'second' || amount === 0 || !Number.isFinite(instant);
}

function wallTimeToStepFrom(instant: number, zone: TimeZone): number {
  const wallTime = zone.toWallTime(instant);
  // Clocks change on whole seconds, which spares most instants a second look at the zone.
  if (zone.isUtc || !Number.isInteger(instant / MICROS_PER_SECOND)) return wallTime;
  const midnight = dayOfWallTime(wallTime) * MICROS_PER_DAY;
  return zone.toWallTime(instant - 1) < midnight ? midnight : wallTime;
}

function stepWallTime(wallTime: number, { amount, unit }: Duration): number {
  if (unit === 'day') return wallTime + amount * MICROS_PER_DAY;
  const day = dayOfWallTime(wallTime);
  return wallTime + (addMonths(day, amount) - day) * MICROS_PER_DAY;
}
