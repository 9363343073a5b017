import type { ConfigObj } from '@featureloom/config';
import type { Day, ExpressionInput } from '@featureloom/core';
import {
  FeatureloomError,
  TimeZone,
  checkChoice,
  checkOptionNames,
  formatDay,
  parseWindow,
  quote,
  within,
  writeDay,
} from '@featureloom/core/internal';
import type { Multiplier } from '@featureloom/features';
import {
  ISO_DATE_FORMAT,
  dateExpression,
  multiplierOfWindows,
} from '@featureloom/features/internal';
import { rangeOfDates, rangeOfWindow, readDay, storedWindow } from './date-range.js';
import type { DateRange, ResolvedRange, SnapshotTest } from './date-range.js';

export interface DateTimeOptions {
  /** Features see events up to the end of this day. */
  readonly snapshotDate?: Day;
  /** Chooses the default ranges and partitions: months (the default) or days. */
  readonly snapshotType?: 'MONTH' | 'DAY';
  /** The events' time. Defaults to `d_date`. */
  readonly dateColumn?: string;
  /** How that column writes dates, with `%Y`, `%m` and `%d`. Leave it out for real dates. */
  readonly dateFormat?: string;
  /** Defaults to `p_yyyymm`, or `p_yyyymmdd` for days. */
  readonly partitionColumn?: string;
  readonly partitionFormat?: string;
  readonly timeZone?: string;
  /** Windows such as `3m`; or, by name, windows and fixed ranges of dates. */
  readonly ranges?: readonly string[] | Readonly<Record<string, string | DateRange>>;
  /** Gets the `time_helpers` section. What that section holds already is kept unless given here. */
  readonly config?: ConfigObj;
}

/** The `time_helpers` section of a config. */
export interface TimeHelpers {
  readonly snapshot_type: 'MONTH' | 'DAY';
  readonly snapshot_date: string;
  readonly partition_col: string;
  readonly date_col: string;
  readonly date_col_format: string;
  readonly partition_col_format: string;
  readonly date_filters: { readonly ranges: Readonly<Record<string, DateRange>> };
  /** Absent where a range needs all history. */
  readonly partition_lower?: string;
  readonly partition_upper: string;
  readonly time_zone?: string;
}

const SECTION = 'time_helpers';

const OPTIONS = [
  ...['snapshotDate', 'snapshotType', 'dateColumn', 'dateFormat', 'partitionColumn'],
  ...['partitionFormat', 'timeZone', 'ranges', 'config'],
];

const DEFAULTS = {
  MONTH: { ranges: ['1m', '3m', '6m', '12m'], column: 'p_yyyymm', format: '%Y%m' },
  DAY: { ranges: ['1d', '7d', '30d', '90d'], column: 'p_yyyymmdd', format: '%Y%m%d' },
};

/**
 * Works out the date ranges and partitions of one snapshot, and keeps them in a config.
 *
 * @example
 * const dtm = new DateTimeManager({ snapshotDate: '2002-01-31' });
 * dtm.timeHelpers.date_filters.ranges['1m']; // { start: '2001-12-31', end: '2002-01-31' }
 * appendFeatures(sales, 'store', features.multiply(dtm.getDateRangeMultiplier()), dtm.cutoff);
 */
export class DateTimeManager {
  readonly timeHelpers: TimeHelpers;
  /** The options that make `appendFeatures` compute at this snapshot. */
  readonly cutoff: {
    readonly time: ExpressionInput;
    readonly snapshot: string;
    readonly timeZone?: string;
  };
  readonly #ranges: readonly ResolvedRange[];

  constructor(options: DateTimeOptions) {
    checkOptionNames(options, OPTIONS);
    const stored = options.config?.getOrElse<Partial<TimeHelpers>>(SECTION, {}) ?? {};
    const written = options.snapshotType ?? stored.snapshot_type ?? 'MONTH';
    const type = checkChoice('snapshot type', written, ['MONTH', 'DAY'] as const);
    const dateFormat = options.dateFormat ?? stored.date_col_format ?? ISO_DATE_FORMAT;
    const dateColumn = options.dateColumn ?? stored.date_col ?? 'd_date';
    const format = options.partitionFormat ?? stored.partition_col_format ?? DEFAULTS[type].format;
    const zone = options.timeZone ?? stored.time_zone;
    const timeZone = zone === undefined ? undefined : new TimeZone(zone).name;
    const day = readSnapshot(options.snapshotDate ?? stored.snapshot_date, dateFormat);
    const snapshot = formatDay(day);

    const storedRanges = options.ranges ? undefined : stored.date_filters?.ranges;
    this.#ranges = storedRanges
      ? readRanges(storedRanges, stored.date_col_format ?? dateFormat, day, storedAt(stored, day))
      : readRanges(options.ranges ?? DEFAULTS[type].ranges, dateFormat, day);
    const earliest = Math.min(day, ...this.#ranges.map(({ start }) => start ?? -Infinity));
    this.cutoff = {
      time: dateExpression(dateColumn, dateFormat),
      snapshot,
      ...(timeZone && { timeZone }),
    };
    this.timeHelpers = {
      snapshot_type: type,
      snapshot_date: snapshot,
      partition_col: options.partitionColumn ?? stored.partition_col ?? DEFAULTS[type].column,
      date_col: dateColumn,
      date_col_format: dateFormat,
      partition_col_format: format,
      date_filters: { ranges: writeRanges(this.#ranges, dateFormat) },
      ...(earliest > -Infinity && { partition_lower: writeDay(earliest, format) }),
      partition_upper: writeDay(day, format),
      ...(timeZone && { time_zone: timeZone }),
    };
    const others = Object.entries(stored).filter(([name]) => name !== 'partition_lower');
    options.config?.add(SECTION, { ...Object.fromEntries(others), ...this.timeHelpers });
  }

  /** The manager that a config's `time_helpers` describe, as they stand now. */
  static fromConfig(config: ConfigObj): DateTimeManager {
    return new DateTimeManager({ config });
  }

  /** One copy of a feature for each range. Fixed dates work only at this snapshot. */
  getDateRangeMultiplier(): Multiplier {
    return multiplierOfWindows(this.#ranges.map(({ window }) => window));
  }
}

function readSnapshot(day: Day | undefined, format: string): number {
  if (day !== undefined) return within({ place: 'the snapshot date' }, () => readDay(day, format));
  throw new FeatureloomError('INVALID_OPTION', 'There is no snapshot date', {
    fix: 'Give "snapshotDate", or a config that has time_helpers.snapshot_date.',
  });
}

/** `snapshot_date` may have been edited since, but the last partition still tells the earlier one. */
function storedAt(stored: Partial<TimeHelpers>, snapshot: number): SnapshotTest {
  const { partition_upper: last, partition_col_format: format } = stored;
  if (last === undefined || format === undefined) return () => true;
  return (day) => day === snapshot || writeDay(day, format) === String(last);
}

function readRanges(
  ranges: NonNullable<DateTimeOptions['ranges']>,
  format: string,
  snapshot: number,
  wasSnapshot?: SnapshotTest,
): ResolvedRange[] {
  const entries: [string, string | DateRange][] = Array.isArray(ranges)
    ? (ranges as string[]).map((text) => [parseWindow(text).label, text])
    : Object.entries(ranges);
  return entries.map(([label, range]) =>
    within({ place: `the range ${quote(label)}` }, () =>
      typeof range === 'string'
        ? rangeOfWindow(label, range, snapshot)
        : rangeOfDates(label, range, format, snapshot, wasSnapshot),
    ),
  );
}

function writeRanges(ranges: readonly ResolvedRange[], format: string): Record<string, DateRange> {
  return Object.fromEntries(
    ranges.map((range) => [
      range.window.label,
      {
        start: range.start === null ? null : writeDay(range.start, format),
        end: writeDay(range.end, format),
        ...storedWindow(range),
      },
    ]),
  );
}
