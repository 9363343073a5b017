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
}
