import { FeatureloomError, checkOptionNames, quote, within } from '../errors.js';
import { checkLimit } from '../limits.js';
import type { Schema } from '../schema.js';
import { addMonths, firstDayOfMonth, monthOfDay } from '../time/calendar.js';
import { parseDuration, type Duration } from '../time/duration.js';
import { checkDay, formatDay } from '../time/iso-text.js';
import { resolveKeyPairs, resolveTime } from './keys.js';
import type { Cutoff, PlanNode } from './nodes.js';

/** `YYYY-MM-DD`, or a `Date` at midnight in UTC. */
export type Day = string | Date;

/** Days from `from` up to and including `to`. Month steps from a month's last day stay on last days. */
export interface DayRange {
  readonly from: Day;
  readonly to: Day;
  readonly every: string;
}

/** When features are computed. Give at most one of `snapshot`, `snapshots` and `cutoffs`. */
export interface CutoffOptions<Table> {
  /** Features see events up to the end of this day. */
  readonly snapshot?: Day;
  /** One row per key and day, with a `snapshot` column. */
  readonly snapshots?: readonly Day[] | DayRange;
  /** One row for each row of a table. `by` names its key columns where they differ from the events'. */
  readonly cutoffs?: {
    readonly table: Table;
    readonly time: string;
    readonly by?: readonly string[];
  };
  /** With `cutoffs`: events at the cutoff itself are seen. */
  readonly includeCutoff?: boolean;
}

export const SNAPSHOT_COLUMN = 'snapshot';

export function resolveCutoff(options: CutoffOptions<PlanNode>, keys: Schema): Cutoff {
  const { snapshot, snapshots, cutoffs, includeCutoff = false } = options;
  const given = (['snapshot', 'snapshots', 'cutoffs'] as const).filter(
    (option) => options[option] !== undefined,
  );
  if (given.length > 1) {
    throw new FeatureloomError('INVALID_OPTION', `Both "${given[0]}" and "${given[1]}" are given`, {
      path: [given[1]],
      fix: 'Keep one.',
    });
  }
  if (includeCutoff && !cutoffs) {
    throw new FeatureloomError('INVALID_OPTION', '"includeCutoff" applies only to "cutoffs"', {
      path: ['includeCutoff'],
      fix: 'Remove it: a snapshot already includes its whole day.',
    });
  }
  return within({ place: `"${given[0]}"`, path: given }, (): Cutoff => {
    if (cutoffs) return tableCutoff(cutoffs, keys, includeCutoff);
    if (snapshots) return { kind: 'snapshots', days: listDays(snapshots), column: SNAPSHOT_COLUMN };
    return snapshot === undefined
      ? { kind: 'none' }
      : { kind: 'snapshots', days: listDays([snapshot]) };
  });
}

function tableCutoff(
  cutoffs: NonNullable<CutoffOptions<PlanNode>['cutoffs']>,
  keys: Schema,
  inclusive: boolean,
): Cutoff {
  checkOptionNames(cutoffs, ['table', 'time', 'by']);
  const { table, time, by } = cutoffs;
  if (by && by.length !== keys.length) {
    throw new FeatureloomError('INVALID_OPTION', `"by" names ${by.length} columns`, {
      path: ['by'],
      fix: `Name ${keys.length}, one for each key of the events.`,
    });
  }
  const pairs = resolveKeyPairs(
    keys.map(({ name }, index) => ({ left: by?.[index] ?? name, right: name })),
    { schema: table.schema, place: 'the cutoffs' },
    { schema: keys, place: 'the events' },
  );
  return {
    kind: 'table',
    table,
    keys: pairs,
    time: resolveTime(table.schema, 'time', time),
    inclusive,
  };
}

/** The days of `snapshots`, sorted and distinct. */
export function listDays(snapshots: readonly Day[] | DayRange): string[] {
  const days = Array.isArray(snapshots)
    ? snapshots.map(checkDay)
    : expandRange(snapshots as DayRange);
  checkLimit('snapshots', days.length, 'Use a table of cutoffs.');
  if (days.length === 0) {
    throw new FeatureloomError('INVALID_OPTION', 'There is no snapshot day', {
      fix: 'List a day, or put "from" before "to".',
    });
  }
  return [...new Set(days)].sort((left, right) => left - right).map(formatDay);
}

function expandRange(range: DayRange): number[] {
  checkOptionNames(range, ['from', 'to', 'every']);
  const from = within({ path: ['from'] }, () => checkDay(range.from));
  const to = within({ path: ['to'] }, () => checkDay(range.to));
  const every = within({ path: ['every'] }, () => parseDuration(range.every));
  if (every.unit === 'second') {
    throw new FeatureloomError('INVALID_DURATION', `"every" is ${quote(range.every)}`, {
      path: ['every'],
      fix: 'Snapshots are whole days: use days, weeks or months, or a table of cutoffs.',
    });
  }
  const dayAfter = stepperFrom(from, every);
  const days: number[] = [];
  while (dayAfter(days.length) <= to) {
    checkLimit('snapshots', days.push(dayAfter(days.length)), 'Use a longer step.');
  }
  return days;
}

/** The day so many steps away. Month steps from a month's last day stay on last days. */
export function stepperFrom(from: number, { amount, unit }: Duration): (steps: number) => number {
  const isMonthEnd = firstDayOfMonth(monthOfDay(from) + 1) === from + 1;
  return (steps) => {
    if (unit === 'day') return from + steps * amount;
    return isMonthEnd ? addMonths(from + 1, steps * amount) - 1 : addMonths(from, steps * amount);
  };
}
