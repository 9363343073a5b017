import { tzOffset } from '@date-fns/tz/tzOffset';
import { FeatureloomError, quote } from '../errors.js';
import { MICROS_PER_DAY, MICROS_PER_MINUTE, MICROS_PER_SECOND, dayOfWallTime } from './calendar.js';

/** A UTC day's offsets. Clocks change once a day at most. */
interface DayOffsets {
  readonly before: number;
  readonly changeAt: number;
  readonly after: number;
}

/** Converts between instants and wall times, both in microseconds since 1970. NaN stays NaN. */
export class TimeZone {
  readonly name: string;
  readonly isUtc: boolean;
  /** Set for UTC, and for a zone that is written as an offset. */
  readonly fixedOffset: number | undefined;
  readonly #days = new Map<number, DayOffsets>();

  constructor(name: string) {
    this.name = name === 'UTC' ? name : checkZoneName(name);
    this.isUtc = this.name === 'UTC';
    this.fixedOffset = parseOffset(this.name);
  }

  /** How far wall time is ahead of UTC at an instant. */
  offsetAt(instant: number): number {
    if (this.fixedOffset !== undefined) return this.fixedOffset;
    if (!Number.isFinite(instant)) return 0;
    const day = dayOfWallTime(instant);
    const offsets = this.#days.get(day) ?? this.#learnDay(day);
    return instant < offsets.changeAt ? offsets.before : offsets.after;
  }

  toWallTime(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** A wall time in a gap moves forward by the gap; one that occurs twice is the earlier. */
  toInstant(wallTime: number): number {
    const before = this.offsetAt(wallTime - MICROS_PER_DAY);
    const after = this.offsetAt(wallTime + MICROS_PER_DAY);
    if (before === after || this.offsetAt(wallTime - before) === before) return wallTime - before;
    return this.offsetAt(wallTime - after) === after ? wallTime - after : wallTime - before;
  }

  dayOf(instant: number): number {
    return dayOfWallTime(this.toWallTime(instant));
  }

  startOfDay(day: number): number {
    return this.toInstant(day * MICROS_PER_DAY);
  }

  #learnDay(day: number): DayOffsets {
    let lowSecond = (day * MICROS_PER_DAY) / MICROS_PER_SECOND;
    let highSecond = ((day + 1) * MICROS_PER_DAY) / MICROS_PER_SECOND;
    const before = this.#lookUp(lowSecond);
    const after = this.#lookUp(highSecond);
    while (before !== after && highSecond - lowSecond > 1) {
      const middle = Math.floor((lowSecond + highSecond) / 2);
      if (this.#lookUp(middle) === before) lowSecond = middle;
      else highSecond = middle;
    }
    const offsets = { before, changeAt: highSecond * MICROS_PER_SECOND, after };
    this.#days.set(day, offsets);
    return offsets;
  }

  #lookUp(second: number): number {
    const minutes = tzOffset(this.name, new Date(second * 1000));
    return Math.round((minutes || 0) * 60) * MICROS_PER_SECOND;
  }
}

/** `Intl` takes other abbreviations too, and guesses: to it `BST` is Dhaka and `AST` is Alaska. */
const ABBREVIATION = /^(?!UTC|UCT|GMT|CET|EET|MET|WET|EST|MST|HST|PRC|ROC|ROK)[A-Z]{3}$/i;

const OFFSET = /^([-+])(0\d|1[0-7]|18(?!:?[1-5]|:?0[1-9]))(?::?([0-5]\d))?$/;

/** How far a zone is ahead of UTC, if it is UTC or an offset of up to 18 hours, such as `+05:30`. */
export function parseOffset(name: string): number | undefined {
  if (name === 'UTC') return 0;
  const [, sign, hours, minutes = 0] = OFFSET.exec(name) ?? [];
  if (!sign) return undefined;
  const offset = (Number(hours) * 60 + Number(minutes)) * MICROS_PER_MINUTE;
  return sign === '-' ? 0 - offset : offset;
}

/** Offsets never reach `Intl`, which takes them on some versions of Node only. */
function checkZoneName(name: string): string {
  const offset = typeof name === 'string' ? parseOffset(name) : undefined;
  if (offset !== undefined) return offset === 0 ? 'UTC' : name;
  const isName = /^[a-z]/i.test(name) && !ABBREVIATION.test(name);
  const known = isName ? knownZoneName(name) : undefined;
  if (known !== undefined) return known;
  throw new FeatureloomError('INVALID_TIME_ZONE', `Unknown time zone ${quote(name)}`, {
    fix: 'Use an IANA name such as "Europe/Paris" or "UTC", or an offset such as "+05:30".',
  });
}

/** By the name in lower case. To ask `Intl` is slow, and every call makes several zones. */
const resolvedNames = /* @__PURE__ */ new Map<string, string>();

function knownZoneName(name: string): string | undefined {
  try {
    const timeZone = name.toLowerCase();
    const resolved =
      resolvedNames.get(timeZone) ??
      new Intl.DateTimeFormat('en-US', { timeZone }).resolvedOptions().timeZone;
    resolvedNames.set(timeZone, resolved);
    // Keep the user's name over an older alias, but mend its letter case for the other engines.
    return resolved.toLowerCase() === timeZone || resolved === 'UTC' ? resolved : name;
  } catch {
    return undefined;
  }
}
