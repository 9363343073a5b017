import {
  FeatureloomError,
  TimeZone,
  checkOptionNames,
  compareText,
  foldName,
  parseInstant,
  quote,
  suggest,
  within,
} from '@featureloom/core/internal';
import type { Constant } from '@featureloom/core/internal';
import type { PartitionFilter, Partitions, SourceOptions } from '../options.js';
import type { Paths } from './file-error.js';
import { listFiles, type DataFile } from './list-files.js';

const INTEGER = /^[-+]?\d+$/;
const NUMBER = /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/i;

/** The columns that the folders under a path stand for. No file is opened. */
export async function partitionColumnsOf(path: Paths): Promise<string[]> {
  return partitionColumns(await listFiles(path));
}

export function partitionColumns(files: readonly DataFile[]): string[] {
  return [...new Set(files.flatMap(({ partition }) => [...partition.keys()]))];
}

export function prunePartitions(files: readonly DataFile[], options: SourceOptions): DataFile[] {
  const zone = new TimeZone(options.timeZone ?? 'UTC');
  const choices = ([] as Partitions[]).concat(options.partitions ?? {});
  const kept = new Set(choices.flatMap((partitions) => filesIn(partitions, files, zone)));
  return files.filter((file) => kept.has(file));
}

function filesIn(partitions: Partitions, files: readonly DataFile[], zone: TimeZone): DataFile[] {
  const columns = partitionColumns(files);
  let kept = [...files];
  for (const [name, filter] of Object.entries(partitions)) {
    kept = within({ path: ['partitions', name] }, () => {
      const column = columns.find((known) => foldName(known) === foldName(name));
      if (column === undefined) {
        const problem = `Unknown partition column ${quote(name)}`;
        throw new FeatureloomError('UNKNOWN_COLUMN', problem, { fix: suggest(name, columns) });
      }
      return kept.filter(({ partition }) => passes(partition.get(column) ?? null, filter, zone));
    });
  }
  return kept;
}

function passes(value: string | null, filter: PartitionFilter, zone: TimeZone): boolean {
  if (typeof filter !== 'object' || filter === null || filter instanceof Date) {
    throw new FeatureloomError('INVALID_OPTION', `A partition filter is ${quote(filter)}`, {
      fix: 'Give a list of values, or "from" and "to".',
    });
  }
  if (isList(filter)) {
    return filter.some((wanted) =>
      value === null || wanted === null ? value === wanted : isSame(value, wanted, zone),
    );
  }
  checkOptionNames(filter, ['from', 'to']);
  const { from = null, to = null } = filter;
  if (value === null) return from === null && to === null;
  const isBefore = from !== null && compare(value, from, zone) < 0;
  return !isBefore && (to === null || compare(value, to, zone) <= 0);
}

function isList(filter: PartitionFilter): filter is readonly Constant[] {
  return Array.isArray(filter);
}

function isSame(value: string, wanted: NonNullable<Constant>, zone: TimeZone): boolean {
  return value === String(wanted) || compareValues(value, wanted, zone) === 0;
}

/** By value where both are numbers or both are times. */
function compareValues(value: string, bound: NonNullable<Constant>, zone: TimeZone): number {
  const text = bound instanceof Date ? bound.toISOString() : String(bound);
  if (INTEGER.test(value) && INTEGER.test(text)) return Number(BigInt(value) - BigInt(text));
  if (NUMBER.test(value) && NUMBER.test(text)) return Number(value) - Number(text);
  const instantOf = (time: string): number =>
    parseInstant(time.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'), zone);
  // A `Date` at midnight in UTC stands for its day.
  const isDay = bound instanceof Date && value.length <= 10 && text.endsWith('T00:00:00.000Z');
  return instantOf(value) - instantOf(isDay ? text.slice(0, 10) : text);
}

function compare(value: string, bound: NonNullable<Constant>, zone: TimeZone): number {
  const order = compareValues(value, bound, zone);
  if (!Number.isNaN(order)) return order;
  if (typeof bound === 'string' && NUMBER.test(bound) === NUMBER.test(value)) {
    return compareText(value, bound);
  }
  const problem = `The partition ${quote(value)} cannot be compared with ${quote(bound)}`;
  throw new FeatureloomError('TYPE_MISMATCH', problem, {
    fix: 'Write the bound as the folders write their values.',
  });
}
