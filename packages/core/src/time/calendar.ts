// Proleptic Gregorian arithmetic on days since 1970-01-01. It runs per row, so it makes no Date.

export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;
export const MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE;
export const MICROS_PER_DAY = 24 * MICROS_PER_HOUR;

const DAYS_PER_MONTH = 365.2425 / 12;
const DAYS_FROM_MARCH_OF_YEAR_ZERO = 719_468;

/** Months since January of year 0: a month as one number. */
function monthNumber(year: number, month: number): number {
  return year * 12 + month - 1;
}

export function firstDayOfMonth(month: number): number {
  // Years that start in March put the leap day last, where it shifts no other month.
  const year = Math.floor((month - 2) / 12);
  const monthsSinceMarch = month - 2 - year * 12;
  const leapDays = Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
  const dayOfYear = Math.floor((153 * monthsSinceMarch + 2) / 5);
  return year * 365 + leapDays + dayOfYear - DAYS_FROM_MARCH_OF_YEAR_ZERO;
}

/** The month number that holds a day. */
export function monthOfDay(day: number): number {
  // The estimate is off by a month at most.
  const estimate = monthNumber(1970, 1) + Math.floor(day / DAYS_PER_MONTH);
  if (day < firstDayOfMonth(estimate)) return estimate - 1;
  return day >= firstDayOfMonth(estimate + 1) ? estimate + 1 : estimate;
}

/** The day for a year, month and day of month, or NaN where there is none. */
export function dayFromParts(year: number, month: number, dayOfMonth: number): number {
  if (month < 1 || month > 12 || dayOfMonth < 1) return NaN;
  const day = firstDayOfMonth(monthNumber(year, month)) + dayOfMonth - 1;
  return day < firstDayOfMonth(monthNumber(year, month) + 1) ? day : NaN;
}

/** Adds months, clamped to the month's end. */
export function addMonths(day: number, months: number): number {
  return Math.min(
    firstDayReaching(day, -months),
    firstDayOfMonth(monthOfDay(day) + months + 1) - 1,
  );
}

/** The earliest day that is `day` or later once `months` are added to it. */
export function firstDayReaching(day: number, months: number): number {
  const month = monthOfDay(day);
  const sameDayOfMonth = firstDayOfMonth(month - months) + day - firstDayOfMonth(month);
  return Math.min(sameDayOfMonth, firstDayOfMonth(month - months + 1));
}

/** The first day of the month (1), quarter (3) or year (12) that holds `day`. */
export function startOfPeriod(day: number, monthsPerPeriod: number): number {
  return firstDayOfMonth(Math.floor(monthOfDay(day) / monthsPerPeriod) * monthsPerPeriod);
}

/** Monday is 1 and Sunday is 7. */
export function isoDayOfWeek(day: number): number {
  return ((((day + 3) % 7) + 7) % 7) + 1;
}

/** The day that holds a wall time given in microseconds. */
export function dayOfWallTime(wallTime: number): number {
  const day = Math.floor(wallTime / MICROS_PER_DAY);
  // Far from 1970 the quotient of a day's last microsecond rounds up to the next day.
  return day * MICROS_PER_DAY > wallTime ? day - 1 : day;
}
