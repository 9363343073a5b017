import {
  checkPartitionFormats,
  invalidOption,
  isUrl,
  toList,
  within,
} from '@featureloom/core/internal';
import type { Partitioning } from '@featureloom/core/internal';
import { PARTITION_OPTION_NAMES } from './spec-schema.js';
import type { TableSpec } from './spec.js';

/** How a table's partitions follow its time, where the spec says so. */
export function partitioningOf(table: string, options: TableSpec): Partitioning | undefined {
  const { path, partitionBy, partitionFormat = '%Y-%m-%d', partitionTime } = options;
  if (partitionBy === undefined) {
    const stray = PARTITION_OPTION_NAMES.find((name) => name in options);
    if (!stray) return undefined;
    throw invalidOption(
      stray,
      `"${stray}" is given without partition columns`,
      'Name them with "partitionBy".',
    );
  }
  if (typeof path === 'object' && path.some(isUrl)) {
    const problem = 'A list of URLs cannot be read by its windows';
    throw invalidOption('partitionBy', problem, 'Give the one folder that holds the partitions.');
  }
  const columns = toList(partitionBy);
  const formats = within({ path: ['partitionFormat'] }, () =>
    checkPartitionFormats(toList(partitionFormat), columns),
  );
  return { table, columns, formats, time: partitionTime ?? columns[0], byHand: {}, configured: {} };
}
