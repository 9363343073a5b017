import { counted } from '../words.js';
import type { Duration } from './duration.js';
import { isFutureWindow, type Bound, type TimeWindow } from './window.js';

const PERIOD_NAMES: Readonly<Record<number, string>> = { 1: 'month', 3: 'quarter', 12: 'year' };

/** A window in words: `the 3 months before the cutoff`. */
export function describeWindow(window: TimeWindow): string {
  const { start, end } = window;
  if (start.kind === 'unbounded') return 'all history';
  if (start.kind === 'periodStart') return `the ${PERIOD_NAMES[start.months]} to date`;
  if (isFutureWindow(window)) return `the ${describeDistance(end)} after the cutoff`;
  const anchor = start.kind === 'reaching' ? 'the base date' : 'the cutoff';
  return end.kind === 'offset' && end.by.amount === 0
    ? `the ${describeDistance(start)} before ${anchor}`
    : `the time from ${describeDistance(start)} to ${describeDistance(end)} before ${anchor}`;
}

function describeDistance(bound: Bound): string {
  if (bound.kind === 'offset') return describeDuration(bound.by);
  return describeDuration({ amount: 'months' in bound ? bound.months : 0, unit: 'month' });
}

export function describeDuration({ amount, unit }: Duration): string {
  const length = Math.abs(amount);
  if (unit !== 'second' || length % 60 !== 0) return counted(length, unit);
  return length % 3600 === 0 ? counted(length / 3600, 'hour') : counted(length / 60, 'minute');
}
