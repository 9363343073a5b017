import { FeatureloomError, quote, type Field } from '@featureloom/core/internal';
import { sqlText } from '../database/sql-text.js';
import { NULL_PARTITION, isSideFile } from '../files/list-files.js';

/** What file systems allow for the name of a folder. */
const LONGEST_NAME_BYTES = 255;
const REFUSAL = /Unfit partition (\d+) ([0-9A-F]*)/;

export function checkPartitionName({ name }: Field): void {
  if (!isSideFile(`${encodeURIComponent(name)}=`)) return;
  const problem = `The partition column ${quote(name)} would make hidden folders, which are not read`;
  throw new FeatureloomError('INVALID_DATA', problem, { fix: 'Rename it, without the dot.' });
}

/** The value, or a failure of the query if its folder could not be made or would read as null. */
export function sqlFitPartition(value: string, { name }: Field, index: number): string {
  const text = `(${value})::VARCHAR`;
  const isUnfit = `${text} = '${NULL_PARTITION}' OR strlen(url_encode(${sqlText(name)})) + strlen(url_encode(${text})) >= ${LONGEST_NAME_BYTES}`;
  return `CASE WHEN ${isUnfit} THEN error('Unfit partition ${index} ' || hex(left(${text}, 300))) ELSE ${value} END`;
}

/** The `column=value` folder of a cell, as DuckDB's own partitioning names it. */
export function sqlFolderName({ name }: Field, cell: string): string {
  return `url_encode(${sqlText(name)}) || '=' || coalesce(url_encode(${cell}::VARCHAR), '${NULL_PARTITION}')`;
}

/** Puts the failure that `sqlFitPartition` causes in our words. */
export function explainUnfitPartition(error: unknown, fields: readonly Field[]): unknown {
  const [, index, digits] = REFUSAL.exec((error as Error).message) ?? [];
  if (index === undefined) return error;
  const value = Buffer.from(digits, 'hex').toString();
  const fault =
    value === NULL_PARTITION
      ? 'is the mark for null, and would be read back as null'
      : `makes a folder's name longer than ${LONGEST_NAME_BYTES} bytes once it is percent-encoded`;
  const problem = `The value ${quote(value)} of the partition column ${quote(fields[Number(index)].name)} ${fault}`;
  return new FeatureloomError('INVALID_DATA', problem, {
    path: ['partitionBy'],
    fix: 'Change the value, or partition by another column.',
  });
}
