import {
  FeatureloomError,
  checkOptionNames,
  checkWholeNumber,
  quote,
  type CatalogTable,
  type FilePlace,
  type FileTable,
  type MemoryTable,
  type WarningHandler,
} from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import type { ReadOptions, WriteOptions } from '@featureloom/io';

/** A file, folder or glob, with any of the options of `readTable`, or a table in memory. */
export type DuckDbTable =
  (FileTable & Omit<ReadOptions, 'format'>) | MemoryTable<TableInput> | CatalogTable;

/** A file, or with `partitionBy` a folder, with any of the options of `writeTable`. */
export type DuckDbDestination = (FilePlace | CatalogTable) & Omit<WriteOptions, 'format'>;

export interface DuckDbOptions {
  readonly tables: ReadonlyMap<string, DuckDbTable>;
  /** Where the tables' timestamps without an offset are wall time. Defaults to UTC. */
  readonly timeZone?: string;
  /** Such as `2GB`. Work beyond it spills to disk. Defaults to 80% of the machine's memory. */
  readonly memoryLimit?: string;
  /** Defaults to the number of cores. */
  readonly threads?: number;
  /** Where a folder is made for what spills. Defaults to the system's temporary folder. */
  readonly temporaryDirectory?: string;
  /** Receives warnings about the tables, and those of runs that have no handler of their own. */
  readonly onWarning?: WarningHandler;
  /** Stops whatever the engine is doing. */
  readonly signal?: AbortSignal;
}

const OPTION_NAMES = [
  ...['tables', 'timeZone', 'memoryLimit', 'threads', 'temporaryDirectory'],
  ...['onWarning', 'signal'],
];

export function checkOptions(options: DuckDbOptions): void {
  checkOptionNames(options, OPTION_NAMES);
  const { memoryLimit, threads, tables } = options;
  if (typeof tables?.get !== 'function') {
    throw new FeatureloomError('INVALID_OPTION', '"tables" is not a Map', {
      path: ['tables'],
      fix: "Give new Map([['sales', { kind: 'file', path: 'sales.parquet' }]]).",
    });
  }
  if (threads !== undefined) checkWholeNumber('threads', threads, 1);
  if (memoryLimit === undefined || /^(?=[\d.]*[1-9])\d+(\.\d+)? ?[KMGT]i?B$/i.test(memoryLimit))
    return;
  throw new FeatureloomError('INVALID_OPTION', `"memoryLimit" is ${quote(memoryLimit)}`, {
    path: ['memoryLimit'],
    fix: 'Give a size with its unit, such as "2GB" or "500MB".',
  });
}

export function noCatalog(name: string): FeatureloomError {
  return new FeatureloomError(
    'INVALID_OPTION',
    `DuckDB has no catalog with the table ${quote(name)}`,
    {
      fix: 'Give the path of a file, or use the Spark engine.',
    },
  );
}
