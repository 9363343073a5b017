import { MICROS_PER_DAY, dayOfWallTime, isoDayOfWeek } from '@featureloom/core/internal';
import type { ColumnType, TimeZone } from '@featureloom/core/internal';

/** Steps may vary as months and clock changes make them. A missing row doubles one. */
const GAP_RATIO = 1.5;
const DAYS_PER_YEAR = 365.2425;
const FRIDAY = 5;

export interface Spacing {
  /** The position of the first time that follows a gap, if there is one. */
  readonly gapAt?: number;
  /** Rows per natural cycle, where there is one: a day of hours, a week of days, a year of months. */
  readonly period?: number;
}

/** Describes rising times, as a column of `type` holds them. */
export function spacingOf(times: Float64Array, type: ColumnType, zone: TimeZone): Spacing {
  const gapAt = findGap(times);
  if (type !== 'date' && type !== 'timestamp') return { gapAt };
  const unitsPerDay = type === 'date' ? 1 : MICROS_PER_DAY;
  if (gapAt !== undefined) {
    const wallTimes = times.map((time) =>
      type === 'date' ? time * MICROS_PER_DAY : zone.toWallTime(time),
    );
    const weekdayGap = findWeekdayGap(wallTimes.map(dayOfWallTime));
    if (weekdayGap === undefined) return { period: 5 };
    if (findGap(wallTimes) !== undefined) return { gapAt: Math.max(gapAt, weekdayGap) };
  }
  const meanStep = (times[times.length - 1] - times[0]) / (times.length - 1);
  return { period: naturalPeriod(meanStep / unitsPerDay) };
}

function findGap(times: Float64Array): number | undefined {
  let shortest = Infinity;
  for (let row = 1; row < times.length; row++) {
    shortest = Math.min(shortest, times[row] - times[row - 1]);
  }
  for (let row = 1; row < times.length; row++) {
    if (!(times[row] - times[row - 1] < GAP_RATIO * shortest)) return row;
  }
  return undefined;
}

/** Where days first fail to run from Monday to Friday, week after week. */
function findWeekdayGap(days: Float64Array): number | undefined {
  if (days.some((day) => isoDayOfWeek(day) > FRIDAY)) return 0;
  for (let row = 1; row < days.length; row++) {
    const step = isoDayOfWeek(days[row - 1]) === FRIDAY ? 3 : 1;
    if (days[row] - days[row - 1] !== step) return row;
  }
  return undefined;
}

function naturalPeriod(stepDays: number): number | undefined {
  const cycleDays = stepDays < 0.75 ? 1 : stepDays < 5 ? 7 : DAYS_PER_YEAR;
  const steps = cycleDays / stepDays;
  const period = Math.round(steps);
  // Wide enough for the 52.18 weeks of a year.
  const fits = Math.abs(steps - period) <= Math.min(0.25, 0.02 * steps);
  return fits && period >= 2 ? period : undefined;
}
