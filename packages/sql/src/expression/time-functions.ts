import {
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  printExpression,
} from '@featureloom/core/internal';
import type { FunctionName, TRUNCATION_UNITS } from '@featureloom/core/internal';
import { isPresent, when } from '../clauses.js';
import type { FunctionWriter, Sql } from '../dialect.js';
import { raise } from '../faults.js';
import {
  addDays,
  dateFromParts,
  dateOfInstant,
  floorRemainder,
  moveInstant,
  startOfDay,
  startOfPeriod,
  stepInstant,
  toWallTime,
} from './calendar.js';
import type { Clock } from './calendar.js';
import { parseInstantText } from './iso-text.js';
import { asFloat, asInteger, constantAt } from './literal.js';

const MONTHS_PER_UNIT = { month: 1, quarter: 3, year: 12 };
const YEAR_ONE = '-62135596800000000';
const END_OF_YEAR_9999 = '253402300799999999';

function datePart(name: string): FunctionWriter {
  return ([date]) => asInteger(`${name}(${date})`);
}

/** Counts from 0 on a weekday. 1970-01-01 was 3 days after a Monday, and 4 after a Sunday. */
function daysIntoWeek(date: Sql, firstDay: 'monday' | 'sunday', { dialect }: Clock): Sql {
  return floorRemainder(`(${dialect.time.daysOf(date)} + ${firstDay === 'monday' ? 3 : 4})`, 7);
}

function timePart(unit: number, whole: number): FunctionWriter {
  return ([instant], clock) =>
    clock.dialect.quotient(floorRemainder(toWallTime(instant, clock), whole), `${unit}`);
}

const truncate: FunctionWriter = ([, instant], clock) => {
  const unit = constantAt(clock.call, 0) as (typeof TRUNCATION_UNITS)[number];
  if (unit === 'hour' || unit === 'minute') {
    const step = unit === 'hour' ? MICROS_PER_HOUR : MICROS_PER_MINUTE;
    return `(${instant} - ${floorRemainder(toWallTime(instant, clock), step)})`;
  }
  const date = dateOfInstant(instant, clock);
  if (unit === 'day') return startOfDay(date, clock);
  if (unit !== 'week') return startOfDay(startOfPeriod(date, MONTHS_PER_UNIT[unit], clock), clock);
  const day = clock.share(date);
  return startOfDay(addDays(day, `(-${daysIntoWeek(day, 'monday', clock)})`, clock), clock);
};

function calendarStep(unit: 'day' | 'month'): FunctionWriter {
  return ([time, amount], clock) => {
    if (clock.call.type === 'date') {
      return unit === 'day'
        ? addDays(time, amount, clock)
        : clock.dialect.time.addMonths(time, amount);
    }
    const fixed = constantAt(clock.call, 1);
    if (fixed !== undefined) return moveInstant(time, { amount: Number(fixed), unit }, clock);
    return when(`${amount} = 0`, time, stepInstant(time, amount, unit, clock));
  };
}

const toTimestamp: FunctionWriter = ([text], clock) => {
  const instant = clock.share(parseInstantText(text, clock));
  const source = printExpression(clock.call.args[0]);
  const fault = raise(
    clock.dialect,
    'INVALID_DATE',
    ['"', { sql: `left(${text}, 200)` }, `" in ${source} is not a date or a timestamp`],
    'Write it as 2024-01-31 or 2024-01-31 14:30:00, or use cast(… as timestamp) to make it null.',
  );
  return when(`${instant} IS NULL AND ${isPresent(text)}`, fault, instant);
};

export const TIME_FUNCTIONS = {
  year: datePart('year'),
  quarter: datePart('quarter'),
  month: datePart('month'),
  day: datePart('day'),
  dayofweek: ([date], clock) => `(${daysIntoWeek(date, 'sunday', clock)} + 1)`,
  isodow: ([date], clock) => `(${daysIntoWeek(date, 'monday', clock)} + 1)`,
  dayofyear: datePart('dayofyear'),
  weekofyear: datePart('weekofyear'),
  hour: timePart(MICROS_PER_HOUR, MICROS_PER_DAY),
  minute: timePart(MICROS_PER_MINUTE, MICROS_PER_HOUR),
  second: timePart(MICROS_PER_SECOND, MICROS_PER_MINUTE),
  epoch: ([instant]) => `(${asFloat(instant)} / 1e6)`,
  make_date: ([year, month, day], clock) => dateFromParts(year, month, day, clock),
  last_day: ([date]) => `last_day(${date})`,
  date_trunc: truncate,
  date_add: calendarStep('day'),
  add_months: calendarStep('month'),
  add_seconds: ([instant, seconds]) =>
    `(${instant} + ${asInteger(seconds)} * ${MICROS_PER_SECOND})`,
  datediff: ([end, start], { dialect: { time } }) =>
    `(${time.daysOf(end)} - ${time.daysOf(start)})`,
  to_timestamp: toTimestamp,
  timestamp_micros: ([micros]) =>
    when(`${micros} BETWEEN ${YEAR_ONE} AND ${END_OF_YEAR_9999}`, asInteger(micros)),
} satisfies Partial<Record<FunctionName, FunctionWriter>>;
