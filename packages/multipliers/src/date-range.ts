import type { Day } from '@featureloom/core';
import {
  FeatureloomError,
  TimeZone,
  boundBefore,
  checkDay,
  checkOptionNames,
  dayLayout,
  formatDay,
  parseDay,
  parseWindow,
  quote,
  resolveBound,
  writeDay,
} from '@featureloom/core/internal';
import type { Bound, TimeWindow } from '@featureloom/core/internal';
import type { ScopeWindow } from '@featureloom/features/internal';

/** The days after `start`, up to and including `end`. */
export interface DateRange {
  /** Null for a range that has no start. */
  readonly start: Day | null;
  readonly end: Day;
  /** Where the range's name does not say: the window that gave the dates, or null if they are fixed. */
  readonly window?: string | null;
}

/** A named range at one snapshot, in days since 1970. */
export interface ResolvedRange {
  readonly window: ScopeWindow;
  readonly start: number | null;
  readonly end: number;
  /** The window as written, for one that moves with the cutoff. */
  readonly text?: string;
}

export function rangeOfWindow(label: string, text: string, snapshot: number): ResolvedRange {
  const { window } = parseWindow(text);
  return { window: { label, window }, text, ...daysOf(window, snapshot) };
}

/** Whether stored ranges may have been worked out for this snapshot. */
export type SnapshotTest = (day: number) => boolean;

/**
 * Stored dates that a window gave at their snapshot stand for that window, so that `3m` follows a
 * new snapshot date. Any other dates are fixed.
 */
export function rangeOfDates(
  label: string,
  range: DateRange,
  format: string,
  snapshot: number,
  wasSnapshot?: SnapshotTest,
): ResolvedRange {
  checkOptionNames(range, ['start', 'end', 'window']);
  const start = range.start === null ? null : readDay(range.start, format);
  const end = readDay(range.end, format);
  const text = range.window ?? label.replace('_', '..');
  if (wasSnapshot && range.window !== null && isWindow(text)) {
    const snapshots = snapshotsGiving(parseWindow(text).window, start, end);
    if (snapshots.some(wasSnapshot)) return rangeOfWindow(label, text, snapshot);
    if (snapshots.length > 0) throw unclear(text);
  }

  checkOrder(start, end, snapshot);
  const after = (day: number): Bound => boundBefore({ amount: snapshot - day, unit: 'day' });
  const window: TimeWindow = {
    start: start === null ? { kind: 'unbounded' } : after(start),
    end: after(end),
  };
  return { window: { label, window, onlyAt: formatDay(snapshot) }, start, end };
}

/** The `window` to store with a range, where its name alone would say something else. */
export function storedWindow({
  window: { label },
  text,
}: ResolvedRange): Pick<DateRange, 'window'> {
  if (text === undefined) return isWindow(label.replace('_', '..')) ? { window: null } : {};
  return parseWindow(text).label === label ? {} : { window: text };
}

/** Reads a day that is written in `format`, or else as `YYYY-MM-DD`. */
export function readDay(day: Day, format: string): number {
  if (day instanceof Date) return checkDay(day);
  const text = String(day);
  const parts = dayLayout(format).fields.map(([start, width]) => text.slice(start, start + width));
  const parsed = parseDay(parts.join('-'));
  return !Number.isNaN(parsed) && writeDay(parsed, format) === text ? parsed : checkDay(text);
}

function unclear(text: string): FeatureloomError {
  const problem = `The dates are those of ${quote(text)} at another snapshot`;
  return new FeatureloomError('INVALID_DATE', problem, {
    fix: `To keep them, add "window": null. To follow the snapshot, write ${quote(text)} as the range.`,
  });
}

function snapshotsGiving(window: TimeWindow, start: number | null, end: number): number[] {
  // Months differ in length, so the snapshot that gave this end is known only to within days.
  const estimate = 2 * end - daysOf(window, end).end;
  const nearby = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((offset) => estimate + offset);
  return nearby.filter((snapshot) => {
    const days = daysOf(window, snapshot);
    return days.start === start && days.end === end;
  });
}

function isWindow(text: string): boolean {
  try {
    parseWindow(text);
    return true;
  } catch (error) {
    if (error instanceof FeatureloomError) return false;
    throw error;
  }
}

/** The last day before the window, and the last day in it. Part of a day counts as the day. */
function daysOf(window: TimeWindow, snapshot: number): Pick<ResolvedRange, 'start' | 'end'> {
  const zone = new TimeZone('UTC');
  const [start, end] = [window.start, window.end].map((bound) =>
    resolveBound(bound, zone.startOfDay(snapshot + 1), zone, false),
  );
  return { start: start === -Infinity ? null : zone.dayOf(start) - 1, end: zone.dayOf(end - 1) };
}

function checkOrder(start: number | null, end: number, snapshot: number): void {
  if (end > snapshot) {
    const problem = `The end ${formatDay(end)} is after the snapshot ${formatDay(snapshot)}`;
    throw new FeatureloomError('INVALID_DATE', problem, {
      fix: 'Features cannot see the future. End it earlier, or use a label.',
    });
  }
  if (start !== null && start >= end) {
    const problem = `The start ${quote(formatDay(start))} is not before the end`;
    throw new FeatureloomError('INVALID_DATE', problem, {
      fix: 'The start is exclusive: give the day before the first one to count.',
    });
  }
}
