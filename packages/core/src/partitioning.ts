import { FeatureloomError, quote } from './errors.js';
import { dayPieces, dayPositions } from './time/date-format.js';

export type PartitionValue = string | number;

/**
 * The first and last partition, both included. Each has a value for the leading partition columns,
 * and they order as words in a dictionary do: (2001, 11) is before (2002, 1).
 */
export interface Bounds {
  readonly lower?: readonly PartitionValue[];
  readonly upper?: readonly PartitionValue[];
}

/** Values from and to, both included, by partition column. */
export type PartitionRanges = Readonly<
  Record<string, { readonly from?: PartitionValue; readonly to?: PartitionValue }>
>;

export interface Partitioning {
  readonly table: string;
  readonly columns: readonly string[];
  /** One for each leading column that follows the time. */
  readonly formats: readonly string[];
  readonly time: string | undefined;
  /** The column that aggregates take their time from, where the plan parses it, as for 20020131. */
  readonly parsedTime?: string;
  readonly byHand: Bounds;
  /** Each side as set by hand, or else as `time_helpers` derived it from the widest window. */
  readonly configured: Bounds;
  /**
   * For a definition whose windows are not known before it is lowered: a day whose partition tells
   * the columns meanwhile. The runner then finds the partitions to open.
   */
  readonly sampleDay?: number;
}

const JAVA_PARTS: Readonly<Record<string, string>> = { yyyy: '%Y', MM: '%m', dd: '%d' };

/** Bounds work only if later days have later partitions. */
export function checkPartitionFormats(written: string[], columns: readonly string[]): string[] {
  const formats = written.map((format) =>
    format.replace(/yyyy|MM|dd/g, (part) => JAVA_PARTS[part]),
  );
  const positions = formats.map((format) => dayPositions(dayPieces(format)));
  const isSorted = positions.flat().every((position, index) => position === index);
  const isKnown = positions.every(({ length }) => length > 0);
  if (isSorted && isKnown && formats.length <= columns.length) return formats;
  const problem = `The format ${written.map(quote).join(', ')} does not sort by time`;
  throw new FeatureloomError('INVALID_OPTION', problem, {
    fix: 'Use %Y, then %m, then %d, as in "%Y%m", or ["%Y", "%m"] for two columns.',
  });
}
