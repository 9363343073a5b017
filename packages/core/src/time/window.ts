import { FeatureloomError, quote } from '../errors.js';
import { firstDayReaching, startOfPeriod } from './calendar.js';
import {
  addDuration,
  averageSeconds,
  closedEdge,
  parseDuration,
  scaleDuration,
} from './duration.js';
import type { Duration } from './duration.js';
import type { TimeZone } from './time-zone.js';

/** An edge of a window, relative to the cutoff. */
export type Bound =
  | { readonly kind: 'unbounded' }
  /** The cutoff plus a duration, which is negative for the past. */
  | { readonly kind: 'offset'; readonly by: Duration }
  /** The start of the month (1), quarter (3) or year (12) that holds the last visible instant. */
  | { readonly kind: 'periodStart'; readonly months: number }
  /** The start of the first day that, plus `months` (clamped), reaches the cutoff's day + `days`. */
  | { readonly kind: 'reaching'; readonly months: number; readonly days: number };

/** The events in `[start, end)`. Only the start can be unbounded. */
export interface TimeWindow {
  readonly start: Bound;
  readonly end: Bound;
}

export interface LabelledWindow {
  /** The part of a column's name: `3m`, or `3m_6m`. */
  readonly label: string;
  readonly window: TimeWindow;
}

export const AT_CUTOFF: Bound = { kind: 'offset', by: { amount: 0, unit: 'second' } };
export const ALL_HISTORY: TimeWindow = { start: { kind: 'unbounded' }, end: AT_CUTOFF };

const MONTHS_TO_DATE = new Map([
  ['mtd', 1],
  ['qtd', 3],
  ['ytd', 12],
]);

export function boundBefore(duration: Duration): Bound {
  return duration.amount === 0 ? AT_CUTOFF : { kind: 'offset', by: scaleDuration(duration, -1) };
}

/** The window of a label: `[cutoff, cutoff + horizon)`. */
export function horizonWindow(horizon: Duration): TimeWindow {
  return { start: AT_CUTOFF, end: { kind: 'offset', by: horizon } };
}

export function isFutureWindow(window: TimeWindow): boolean {
  return window.end.kind === 'offset' && window.end.by.amount > 0;
}

export function isAllHistory({ start, end }: TimeWindow): boolean {
  return start.kind === 'unbounded' && end.kind === 'offset' && end.by.amount === 0;
}

/** Reads a duration, a range such as `3m..6m`, `all`, `mtd`, `qtd` or `ytd`. */
export function parseWindow(text: string): LabelledWindow {
  const label = String(text).trim();
  if (label === 'all') return { label, window: ALL_HISTORY };
  const months = MONTHS_TO_DATE.get(label);
  if (months) return { label, window: { start: { kind: 'periodStart', months }, end: AT_CUTOFF } };
  const parts = label.split('..').map((part) => part.trim());
  if (parts.length !== 2) {
    return { label, window: { start: boundBefore(parseDuration(label)), end: AT_CUTOFF } };
  }
  const [near, far] = parts.map((part) => parseDuration(part, { allowZero: true }));
  if (averageSeconds(near) >= averageSeconds(far)) {
    throw new FeatureloomError('INVALID_DURATION', `The window ${quote(text)} is empty`, {
      fix: 'Put the shorter duration first, as in "3m..6m".',
    });
  }
  return { label: parts.join('_'), window: { start: boundBefore(far), end: boundBefore(near) } };
}

/**
 * The instant of a bound, for a half-open range `[start, end)`. An inclusive cutoff turns
 * `(start, end]` into that form by moving both edges one microsecond on. `day` is the day that the
 * cutoff starts, if it is a snapshot's.
 */
export function resolveBound(
  bound: Bound,
  cutoff: number,
  zone: TimeZone,
  inclusive: boolean,
  day?: number,
): number {
  if (bound.kind === 'unbounded') return -Infinity;
  if (!Number.isFinite(cutoff)) return cutoff;
  const shift = inclusive ? 1 : 0;
  switch (bound.kind) {
    case 'offset':
      return inclusive
        ? closedEdge(cutoff, bound.by, zone) + 1
        : addDuration(cutoff, bound.by, zone, day);
    case 'periodStart':
      return zone.startOfDay(startOfPeriod(zone.dayOf(cutoff + shift - 1), bound.months));
    case 'reaching':
      return zone.startOfDay(
        firstDayReaching((day ?? zone.dayOf(cutoff)) + bound.days, bound.months),
      );
  }
}
