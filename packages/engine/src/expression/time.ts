import {
  FARTHEST_INSTANT,
  FARTHEST_YEAR,
  FeatureloomError,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  addDuration,
  addMonths,
  dayFromParts,
  firstDayOfMonth,
  isoDayOfWeek,
  monthOfDay,
  parseInstant,
  printExpression,
  quote,
  startOfPeriod,
} from '@featureloom/core/internal';
import type {
  FunctionName,
  TRUNCATION_UNITS,
  TimeZone,
  TypedCall,
} from '@featureloom/core/internal';
import type { Column, NumberType } from '../columns/column.js';
import { mapCells, mapNumbers, numerically, type Handler } from './handler.js';

type TruncationUnit = (typeof TRUNCATION_UNITS)[number];

function remainder(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

function ofDay(compute: (day: number) => number): Handler {
  return numerically(() => (day) => (Number.isFinite(day) ? compute(day) : NaN));
}

function timePart(unit: number, whole: number): Handler {
  return numerically(
    ({ zone }) =>
      (instant) =>
        Math.floor(remainder(zone.toWallTime(instant), whole) / unit),
  );
}

function dayOfYear(day: number): number {
  return day - startOfPeriod(day, 12) + 1;
}

function truncate(instant: number, unit: TruncationUnit, zone: TimeZone): number {
  if (unit === 'hour' || unit === 'minute') {
    const step = unit === 'hour' ? MICROS_PER_HOUR : MICROS_PER_MINUTE;
    return instant - remainder(zone.toWallTime(instant), step);
  }
  const day = zone.dayOf(instant);
  if (unit === 'day') return zone.startOfDay(day);
  if (unit === 'week') return zone.startOfDay(day - isoDayOfWeek(day) + 1);
  return zone.startOfDay(startOfPeriod(day, unit === 'month' ? 1 : unit === 'quarter' ? 3 : 12));
}

/** A function from a time to a time. Infinity stays as it is, and no other time may reach it. */
function mapTimes(
  args: readonly Column[],
  call: TypedCall,
  move: (time: number, amount: number) => number,
): Column {
  const farthest = call.type === 'date' ? FARTHEST_INSTANT / MICROS_PER_DAY : FARTHEST_INSTANT;
  return mapNumbers(call.type as NumberType, args, (time, amount) => {
    if (time !== time || amount !== amount) return NaN;
    if (Math.abs(time) === Infinity) return time;
    const moved = move(time, amount);
    if (Math.abs(moved) < farthest) return moved;
    throw new FeatureloomError(
      'INVALID_DATA',
      `${printExpression(call)} moves a time by ${amount}, beyond the year 250,000`,
      { fix: 'Check the unit of the amount.' },
    );
  });
}

function calendarStep(unit: 'day' | 'month'): Handler {
  return (args, call, { zone }) =>
    call.type === 'date'
      ? mapTimes(args, call, unit === 'day' ? (day, days) => day + days : addMonths)
      : mapTimes(args, call, (instant, amount) => addDuration(instant, { amount, unit }, zone));
}

const toTimestamp: Handler = (args, call, { zone }) =>
  mapCells('timestamp', args, ([text]) => {
    if (text === null) return null;
    const instant = parseInstant((text as string).trim(), zone);
    if (!Number.isNaN(instant)) return instant;
    const problem = `${quote(text)} in ${printExpression(call.args[0])} is not a date or a timestamp`;
    throw new FeatureloomError('INVALID_DATE', problem, {
      fix: 'Write it as 2024-01-31 or 2024-01-31 14:30:00, or use cast(… as timestamp) to make it null.',
    });
  });

export const TIME_FUNCTIONS = {
  year: ofDay((day) => Math.floor(monthOfDay(day) / 12)),
  quarter: ofDay((day) => Math.floor(remainder(monthOfDay(day), 12) / 3) + 1),
  month: ofDay((day) => remainder(monthOfDay(day), 12) + 1),
  day: ofDay((day) => day - startOfPeriod(day, 1) + 1),
  dayofweek: ofDay((day) => (isoDayOfWeek(day) % 7) + 1),
  isodow: ofDay(isoDayOfWeek),
  dayofyear: ofDay(dayOfYear),
  // An ISO week belongs to the year of its Thursday.
  weekofyear: ofDay((day) => Math.ceil(dayOfYear(day - isoDayOfWeek(day) + 4) / 7)),
  hour: timePart(MICROS_PER_HOUR, MICROS_PER_DAY),
  minute: timePart(MICROS_PER_MINUTE, MICROS_PER_HOUR),
  second: timePart(MICROS_PER_SECOND, MICROS_PER_MINUTE),
  epoch: numerically(() => (instant) => instant / MICROS_PER_SECOND),
  make_date: numerically(
    () => (year, month, day) =>
      Math.abs(year) < FARTHEST_YEAR ? dayFromParts(year, month, day) : NaN,
  ),
  last_day: (args, call) => mapTimes(args, call, (day) => firstDayOfMonth(monthOfDay(day) + 1) - 1),
  date_trunc: ([unitColumn, time], call, { zone }) => {
    const unit = unitColumn.cell(0) as TruncationUnit;
    return mapTimes([time], call, (instant) => truncate(instant, unit, zone));
  },
  date_add: calendarStep('day'),
  add_months: calendarStep('month'),
  add_seconds: (args, call) =>
    mapTimes(args, call, (instant, seconds) => instant + seconds * MICROS_PER_SECOND),
  datediff: numerically(() => (end, start) => (Number.isFinite(end - start) ? end - start : NaN)),
  to_timestamp: toTimestamp,
} satisfies Partial<Record<FunctionName, Handler>>;
