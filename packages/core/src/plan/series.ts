import type { WarningHandler } from '../errors.js';
import type { ColumnType } from '../schema.js';
import type { TimeZone } from '../time/time-zone.js';

/** Which columns hold the series. */
export interface SeriesOptions {
  /** The columns that tell series apart. Without them the table is one series. */
  readonly by?: string | readonly string[];
  /** Dates, timestamps or numbers, each at most once in a series. */
  readonly time: string;
  readonly value: string;
  /** Put, as it stands, before the name of each new column. */
  readonly prefix?: string;
}

/** One series, in the order of time. */
export interface Series {
  /** Its rows in the table. */
  readonly rows: Int32Array;
  readonly times: Float64Array;
  /** NaN is null. */
  readonly values: Float64Array;
}

/** A table's series, sorted by key. */
export interface SeriesSet {
  readonly all: readonly Series[];
  readonly rowCount: number;
  readonly timeType: ColumnType;
  readonly zone: TimeZone;
  /** `the series where store is "A"`, for messages. */
  nameOf(series: Series): string;
  timeAt(series: Series, position: number): string;
}

/** The algorithm of a series node. Each column has a cell for each row, or else for each series. */
export type SeriesKernel = (set: SeriesSet, warn: WarningHandler) => Float64Array[];

export const DECOMPOSITION_PARTS = ['trend', 'seasonal', 'residual'] as const;
