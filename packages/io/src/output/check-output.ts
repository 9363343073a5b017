import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { FeatureloomError, TimeZone } from '@featureloom/core/internal';
import { showPath } from '../files/file-error.js';
import { extensionOf, formatOfName } from '../files/format.js';
import { checkOptionsApply, checkWriteOptions } from '../options.js';
import type { OutputFormat, WriteOptions } from '../options.js';
import { checkNotInput } from './check-inputs.js';

/** Everything about an output that is known before its table is. */
export interface CheckedOutput {
  readonly format: OutputFormat;
  readonly delimiter: string;
  readonly isGzipped: boolean;
  readonly isPartitioned: boolean;
  readonly zone: TimeZone;
}

const DELIMITERS: Readonly<Record<string, string>> = { '.tsv': '\t', '.tab': '\t', '.psv': '|' };
/** Holds a partition's files while several are exchanged for one, and after a kill at that moment. */
export const SWAP_PREFIX = '.featureloom-swap-';
/** What Featureloom and Spark put in a partitioned folder. */
const OWN_ENTRY = /^(_SUCCESS|\.DS_Store|part-\d.*|\..*\.crc)$/;

/** Refuses what would fail only after all of the work. */
export async function checkOutput(
  path: string,
  options: WriteOptions = {},
): Promise<CheckedOutput> {
  checkWriteOptions(options);
  const refuse = (fault: string, fix: string): never => {
    throw new FeatureloomError('FILE_ERROR', `Cannot write ${showPath(path)}: ${fault}`, { fix });
  };
  if (/^\w{2,}:\/\//.test(path))
    refuse('it is not a local path', 'Write a local file and upload it.');
  const isPartitioned = (options.partitionBy?.length ?? 0) > 0;
  const format = options.format ?? formatOfName(path) ?? (isPartitioned ? 'parquet' : undefined);
  if (format === undefined || format === 'xlsx') {
    return refuse(
      format ? 'workbooks are only read' : 'its name does not tell the format',
      'End the name with .csv, .tsv, .parquet, .arrow, .jsonl or .json, or set "format".',
    );
  }
  checkOptionsApply(options, format);
  const isGzipped = /\.gz$/i.test(path);
  if (isGzipped && (format === 'parquet' || format === 'arrow')) {
    refuse('only CSV and JSON are gzipped', 'Leave ".gz" out of the name.');
  }
  if (isPartitioned && format === 'arrow') refuse('Arrow is not partitioned', 'Write Parquet.');
  await checkNotInput(path, options.inputs ?? []);
  const earlier = await stat(path).catch(() => undefined);
  if (earlier && !(isPartitioned ? earlier.isDirectory() : earlier.isFile())) {
    refuse(
      `something other than a ${isPartitioned ? 'folder' : 'file'} is there`,
      'Remove it, or write to another path.',
    );
  }
  const stranger = earlier && isPartitioned && (await findStranger(path));
  if (stranger) {
    refuse(
      options.replace === 'partitions'
        ? `${showPath(stranger)} is no part of an earlier output`
        : `replacing the folder would delete ${showPath(stranger)}`,
      'Write to a folder that is new or holds only an earlier output.',
    );
  }
  const delimiter = options.delimiter ?? DELIMITERS[extensionOf(path)] ?? ',';
  return {
    format,
    delimiter,
    isGzipped,
    isPartitioned,
    zone: new TimeZone(options.timeZone ?? 'UTC'),
  };
}

async function findStranger(folder: string): Promise<string | undefined> {
  const entries = await readdir(folder, { withFileTypes: true });
  const isSwapping = entries.some(({ name }) => name.startsWith(SWAP_PREFIX));
  for (const entry of entries.filter(({ name }) => !name.startsWith(SWAP_PREFIX))) {
    const isFile = entry.isFile() || (isSwapping && entry.isSymbolicLink());
    const path = join(folder, entry.name);
    const isPartition = entry.isDirectory() && entry.name.includes('=');
    if (!isPartition && !(isFile && OWN_ENTRY.test(entry.name))) return path;
    const within = isPartition && (await findStranger(path));
    if (within) return within;
  }
  return undefined;
}
