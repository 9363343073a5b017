// Core's calendar arithmetic as SQL, on microseconds and dates.
import {
  FARTHEST_YEAR,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  fixedLength,
  parseOffset,
} from '@featureloom/core/internal';
import type { Bound, Duration } from '@featureloom/core/internal';
import { when } from '../clauses.js';
import type { FunctionContext, Sql } from '../dialect.js';
import { asInteger, wholeNumber } from './literal.js';

export type Clock = Pick<FunctionContext, 'dialect' | 'timeZone' | 'share'>;

export function plus(value: Sql, amount: number): Sql {
  if (amount === 0) return value;
  return `(${value} ${amount < 0 ? '-' : '+'} ${wholeNumber(Math.abs(amount))})`;
}

/** The remainder that is never negative. */
export function floorRemainder(value: Sql, divisor: number): Sql {
  return `((${value} % ${divisor} + ${divisor}) % ${divisor})`;
}

function roundDown(value: Sql, step: number, clock: Clock): Sql {
  const shared = clock.share(value);
  return `(${shared} - ${floorRemainder(shared, step)})`;
}

export function toWallTime(instant: Sql, { dialect, timeZone, share }: Clock): Sql {
  const offset = parseOffset(timeZone);
  if (offset !== undefined) return plus(instant, offset);
  return dialect.time.toWallTime(share(instant), dialect.text(timeZone));
}

export function toInstant(wallTime: Sql, { dialect, timeZone, share }: Clock): Sql {
  const offset = parseOffset(timeZone);
  if (offset !== undefined) return plus(wallTime, -offset);
  return dialect.time.toInstant(share(wallTime), dialect.text(timeZone));
}

export function dateOfWallTime(wallTime: Sql, clock: Clock): Sql {
  const { time, quotient } = clock.dialect;
  return time.dateOf(quotient(roundDown(wallTime, MICROS_PER_DAY, clock), `${MICROS_PER_DAY}`));
}

export function midnight(date: Sql, { dialect }: Clock): Sql {
  return `(${dialect.time.daysOf(date)} * ${MICROS_PER_DAY})`;
}

export function dateOfInstant(instant: Sql, clock: Clock): Sql {
  return dateOfWallTime(toWallTime(instant, clock), clock);
}

export function startOfDay(date: Sql, clock: Clock): Sql {
  return toInstant(midnight(date, clock), clock);
}

export function addDays(date: Sql, days: Sql, { dialect }: Clock): Sql {
  return dialect.time.dateOf(`(${dialect.time.daysOf(date)} + ${days})`);
}

/** Null where there is no such day. */
export function dateFromParts(year: Sql, month: Sql, day: Sql, clock: Clock): Sql {
  const isInRange = `${month} BETWEEN 1 AND 12 AND abs(${year}) < ${FARTHEST_YEAR}`;
  const months = when(isInRange, `((${year} - 1970) * 12 + ${month} - 1)`);
  const first = clock.share(clock.dialect.time.addMonths("DATE '1970-01-01'", months));
  const exists = `${day} BETWEEN 1 AND day(last_day(${first}))`;
  return when(exists, addDays(first, `(${day} - 1)`, clock));
}

/** The first day of the month (1), quarter (3) or year (12) that holds a date. */
export function startOfPeriod(date: Sql, months: number, clock: Clock): Sql {
  const day = clock.share(date);
  const first = addDays(day, `(1 - day(${day}))`, clock);
  if (months === 1) return first;
  return clock.dialect.time.addMonths(first, `(-((month(${day}) - 1) % ${months}))`);
}

/** Moves an instant by days or months of wall time. The amount is not zero. */
export function stepInstant(instant: Sql, amount: Sql, unit: 'day' | 'month', clock: Clock): Sql {
  return toInstant(steppedWallTime(instant, amount, unit, clock), clock);
}

function steppedWallTime(instant: Sql, amount: Sql, unit: 'day' | 'month', clock: Clock): Sql {
  const wallTime = clock.share(wallTimeToStepFrom(instant, clock));
  if (unit === 'day') return `(${wallTime} + ${amount} * ${MICROS_PER_DAY})`;
  const date = clock.dialect.time.addMonths(dateOfWallTime(wallTime, clock), amount);
  return `(${midnight(date, clock)} + ${floorRemainder(wallTime, MICROS_PER_DAY)})`;
}

/** The first instant of a day counts as its midnight, also where the zone skips that. */
function wallTimeToStepFrom(instant: Sql, clock: Clock): Sql {
  const wallTime = clock.share(toWallTime(instant, clock));
  if (parseOffset(clock.timeZone) !== undefined) return wallTime;
  const dayStart = clock.share(roundDown(wallTime, MICROS_PER_DAY, clock));
  return when(`${toWallTime(plus(instant, -1), clock)} < ${dayStart}`, dayStart, wallTime);
}

/** A length in microseconds that a duration exceeds from no instant, even where a day was skipped. */
export function greatestLength({ amount, unit }: Duration): number {
  if (unit === 'second') return Math.abs(amount) * MICROS_PER_SECOND;
  return (Math.abs(amount) * (unit === 'day' ? 1 : 31) + 1) * MICROS_PER_DAY;
}

export function moveInstant(instant: Sql, duration: Duration, clock: Clock): Sql {
  const length = fixedLength(duration, clock.timeZone);
  if (length !== undefined) return plus(instant, length);
  const unit = duration.unit === 'day' ? 'day' : 'month';
  return stepInstant(instant, wholeNumber(duration.amount), unit, clock);
}

/** Core's `closedEdge`. */
export function closedEdge(instant: Sql, duration: Duration, clock: Clock): Sql {
  const isEven = parseOffset(clock.timeZone) !== undefined;
  if (isEven || duration.unit === 'second' || duration.amount === 0) {
    return moveInstant(instant, duration, clock);
  }
  const wallTime = clock.share(
    steppedWallTime(instant, wholeNumber(duration.amount), duration.unit, clock),
  );
  const edge = clock.share(toInstant(wallTime, clock));
  const isSkipped = `${toWallTime(edge, clock)} - ${wallTime} >= ${MICROS_PER_DAY}`;
  return `(${edge} - ${asInteger(isSkipped)})`;
}

/** Core's `resolveBound`, for a cutoff in a column. `shift` is 1 if the cutoff is inclusive. */
export function boundInstant(
  bound: Exclude<Bound, { kind: 'unbounded' }>,
  cutoff: Sql,
  shift: number,
  clock: Clock,
): Sql {
  if (bound.kind === 'offset') {
    return plus((shift ? closedEdge : moveInstant)(cutoff, bound.by, clock), shift);
  }
  if (bound.kind === 'periodStart') {
    const lastDay = dateOfInstant(plus(cutoff, shift - 1), clock);
    return startOfDay(startOfPeriod(lastDay, bound.months, clock), clock);
  }
  const target = clock.share(addDays(dateOfInstant(cutoff, clock), wholeNumber(bound.days), clock));
  const back = clock.share(clock.dialect.time.addMonths(target, wholeNumber(-bound.months)));
  // A day that was clamped on the way back falls short of the target; the next one reaches it.
  const shortfall = asInteger(`day(${back}) < day(${target})`);
  return startOfDay(addDays(back, shortfall, clock), clock);
}
