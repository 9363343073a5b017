import type { ConfigObj } from '@featureloom/config';
import {
  FeatureloomError,
  checkPartitionFormats,
  quote,
  toList,
  within,
} from '@featureloom/core/internal';
import type { Bounds, PartitionValue, Partitioning } from '@featureloom/core/internal';
import { comparePartitions } from '@featureloom/engine/internal';

/**
 * How a table is partitioned. Where `partitionBy` is the config's `time_helpers.partition_col`, or
 * the config names no such column, the other options default to the config's.
 */
export interface PartitionOptions {
  /** The partition columns, outermost first. Without them the table is always read whole. */
  readonly partitionBy?: string | readonly string[];
  /** How each column writes the day, with `%Y`, `%m` and `%d`. Config: `time_helpers.partition_col_format`. */
  readonly partitionFormat?: string | readonly string[];
  /** The time column that the partitions follow. Config: `time_helpers.date_col`. */
  readonly partitionTime?: string;
  /** The first partition to read, by hand. Config: `_partition_start`. */
  readonly partitionStart?: PartitionValue | readonly PartitionValue[];
  /** The last partition to read, by hand. Config: `_partition_end`. */
  readonly partitionEnd?: PartitionValue | readonly PartitionValue[];
}

const CONFIG_PATHS = {
  partitionBy: 'time_helpers.partition_col',
  partitionFormat: 'time_helpers.partition_col_format',
  partitionTime: 'time_helpers.date_col',
  partitionStart: '_partition_start',
  partitionEnd: '_partition_end',
} as const satisfies Record<keyof PartitionOptions, string>;

export const PARTITION_OPTIONS = /* @__PURE__ */ Object.keys(CONFIG_PATHS);

export function partitioningOf(
  name: string,
  options: PartitionOptions,
  config: ConfigObj,
): Partitioning | undefined {
  const columns = toList(options.partitionBy);
  if (columns.length === 0) {
    checkUnpartitioned(options);
    return undefined;
  }
  const shared = toList(config.getOrElse<string | string[]>(CONFIG_PATHS.partitionBy, columns));
  const followsConfig = JSON.stringify(shared) === JSON.stringify(columns);
  const setting = <Value>(path: string): Value | undefined =>
    (followsConfig && config.getOrElse<Value | null>(path, null)) || undefined;
  const option = <Key extends keyof PartitionOptions>(key: Key): PartitionOptions[Key] =>
    options[key] ?? setting(CONFIG_PATHS[key]);
  return within({ place: `the partitions of ${quote(name)}` }, () => {
    const byHand = checkOrder({
      lower: toBound(option('partitionStart'), columns),
      upper: toBound(option('partitionEnd'), columns),
    });
    // The config's derived bounds are written in the config's format.
    const derived = (path: string): Bounds['lower'] =>
      options.partitionFormat ? undefined : toBound(setting(path), columns);
    const configured = {
      lower: byHand.lower ?? derived('time_helpers.partition_lower'),
      upper: byHand.upper ?? derived('time_helpers.partition_upper'),
    };
    const formats = checkPartitionFormats(toList(option('partitionFormat')), columns);
    return { table: name, columns, formats, time: option('partitionTime'), byHand, configured };
  });
}

function checkUnpartitioned(options: PartitionOptions): void {
  const stray = PARTITION_OPTIONS.find(
    (key) => key !== 'partitionBy' && options[key as keyof PartitionOptions] !== undefined,
  );
  if (stray === undefined) return;
  throw new FeatureloomError('INVALID_OPTION', `"${stray}" is given without partition columns`, {
    fix: 'Name them with "partitionBy".',
  });
}

function toBound(written: unknown, columns: readonly string[]): Bounds['lower'] {
  if (written === undefined) return undefined;
  const values: unknown[] = Array.isArray(written) ? written : [written];
  const isValue = (value: unknown): boolean =>
    typeof value === 'string' || Number.isSafeInteger(value);
  if (values.length <= columns.length && values.every(isValue)) {
    return values.length > 0 ? (values as PartitionValue[]) : undefined;
  }
  throw new FeatureloomError('INVALID_OPTION', `${quote(written)} is not a partition bound`, {
    fix: `Give one whole number or text for each of ${columns.map(quote).join(', ')}.`,
  });
}

function checkOrder(bounds: Bounds): Bounds {
  const { lower, upper } = bounds;
  if (!lower || !upper || comparePartitions(lower, upper) <= 0) return bounds;
  const problem = `The start ${lower.join('/')} is after the end ${upper.join('/')}`;
  throw new FeatureloomError('INVALID_OPTION', problem, { fix: 'Swap them.' });
}
