import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_SECOND } from './calendar.js';
import { dayFromParts, firstDayOfMonth, monthOfDay } from './calendar.js';
import type { Duration } from './duration.js';
import { parseDay, parseInstant } from './iso-text.js';
import type { TimeZone } from './time-zone.js';

const FIRST_MONDAY = 4 * MICROS_PER_DAY;

/** Elapsed periods are lined up with the clock of this day, as some zones have moved since 1970. */
const RECENT_DAY = /* @__PURE__ */ dayFromParts(2024, 1, 1);

/** Numbers the periods of one length, so that the same time always falls in the same one. */
export class PeriodScale {
  /** Days, and hours that divide a day, follow the wall clock. Other lengths are elapsed time. */
  readonly clock: 'month' | 'wall' | 'elapsed';
  /** In months, or else microseconds. */
  readonly length: number;
  /** Where period 0 starts on that clock. */
  readonly origin: number;

  constructor(
    { amount, unit }: Duration,
    private readonly zone: TimeZone,
  ) {
    this.length = amount * { month: 1, day: MICROS_PER_DAY, second: MICROS_PER_SECOND }[unit];
    const hours = this.length / MICROS_PER_HOUR;
    const isOnWall = unit === 'day' || (Number.isInteger(hours) && hours > 1 && 24 % hours === 0);
    this.clock = unit === 'month' ? 'month' : isOnWall ? 'wall' : 'elapsed';
    if (this.clock === 'elapsed') this.origin = 0 - zone.offsetAt(RECENT_DAY * MICROS_PER_DAY);
    else this.origin = unit === 'day' && amount % 7 === 0 ? FIRST_MONDAY : 0;
  }

  periodOf(instant: number): number {
    if (!Number.isFinite(instant)) return instant;
    const { clock, zone, length } = this;
    if (clock === 'month') return Math.floor(monthOfDay(zone.dayOf(instant)) / length);
    const time = (clock === 'wall' ? zone.toWallTime(instant) : instant) - this.origin;
    const period = Math.floor(time / length);
    // The quotient of a period's last microsecond may round up.
    return period * length > time ? period - 1 : period;
  }

  /** For periods of a day or more. */
  firstDayOf(period: number): number {
    if (this.clock === 'month') return firstDayOfMonth(period * this.length);
    return (period * this.length + this.origin) / MICROS_PER_DAY;
  }

  startOf(period: number): number {
    if (this.clock === 'month') return this.zone.startOfDay(this.firstDayOf(period));
    const time = period * this.length + this.origin;
    return this.clock === 'wall' ? this.zone.toInstant(time) : time;
  }

  /** The periods that hold two written times. A day as `to` stands for all of it. */
  span({ from, to }: { from?: string; to?: string }): { first?: number; last?: number } {
    const { zone } = this;
    const endOf = (text: string): number =>
      isDayText(text) ? zone.startOfDay(parseDay(text) + 1) - 1 : parseInstant(text, zone);
    return {
      first: from === undefined ? undefined : this.periodOf(parseInstant(from, zone)),
      last: to === undefined ? undefined : this.periodOf(endOf(to)),
    };
  }
}

function isDayText(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text);
}
