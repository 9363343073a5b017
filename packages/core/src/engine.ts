import {
  FeatureloomError,
  checkChoice,
  invalidOption,
  within,
  type WarningHandler,
} from './errors.js';
import type { Plan } from './plan/nodes.js';
import type { ScalarType, Schema } from './schema.js';

export interface Progress {
  /** What is being done, such as `Reading sales`. */
  readonly task: string;
  /** How much of the task is done, from 0 to 1, where that is known. */
  readonly fraction?: number;
}

export interface RunOptions {
  /** Receives each warning. By default they are printed to standard error. */
  readonly onWarning?: WarningHandler;
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** Runs plans over a fixed set of named tables. Only engines compute. */
export interface Engine<Table> {
  readonly name: string;
  schemaOf(table: string): Promise<Schema>;
  /** Gives a table with exactly the root's schema. */
  run(plan: Plan, options?: RunOptions): Promise<Table>;
  close(): Promise<void>;
}

/** A file, or a folder of files, where the engine itself can read it: on Spark, on the cluster. */
export interface FileTable {
  readonly kind: 'file';
  /** The rows of a list are appended in its order, and their columns are matched by name. */
  readonly path: string | readonly string[];
  /** Defaults to what the path's ending says. */
  readonly format?: string;
  /** Types that replace the inferred ones, by column name. */
  readonly types?: Readonly<Record<string, ScalarType>>;
}

/** A table or view that the engine's catalog knows, such as `warehouse.sales`. */
export interface CatalogTable {
  readonly kind: 'catalog';
  readonly name: string;
}

/** A table held in this process. */
export interface MemoryTable<Input> {
  readonly kind: 'memory';
  readonly table: Input;
}

/** Where an engine finds a named table. An engine refuses the kinds that it cannot read. */
export type TableSource<Input> = FileTable | CatalogTable | MemoryTable<Input>;

/** One file or folder to write. */
export interface FilePlace extends Omit<FileTable, 'path' | 'types'> {
  readonly path: string;
}

/** Where a result goes. With `partitionBy`, a path is a folder of `column=value` folders. */
export type Destination = (FilePlace | CatalogTable) & {
  readonly partitionBy?: readonly string[];
  /** `partitions` replaces only those that the result has rows for. Defaults to `all`. */
  readonly replace?: 'all' | 'partitions';
};

export function checkReplace({
  replace,
  partitionBy = [],
}: Pick<Destination, 'replace' | 'partitionBy'>): void {
  if (replace === undefined) return;
  within({ path: ['replace'] }, () => checkChoice('replace', replace, ['all', 'partitions']));
  if (replace === 'all' || partitionBy.length > 0) return;
  const fix = 'Name their columns with "partitionBy", or remove "replace".';
  throw invalidOption('replace', 'The output has no partitions to replace', fix);
}

export interface WriteResult {
  readonly rowCount: number;
  /** With `replace: 'partitions'`: the folders that were written, such as `day=2024-06-30`. */
  readonly partitions?: readonly string[];
}

/** An engine whose tables and results need not fit in this process. */
export interface WritingEngine<Table> extends Engine<Table> {
  /** Replaces the destination with the plan's result. If it fails, the destination stays as it was. */
  write(plan: Plan, destination: Destination, options?: RunOptions): Promise<WriteResult>;
}

/** A URL, such as `s3a://bucket/sales`, names a place that only a cluster reaches. */
export function isUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\//i.test(path);
}

/** Whether a table's path, or those of its list, are URLs. */
export function isOnCluster(path: FileTable['path']): boolean {
  const paths = [path].flat();
  if (paths.length === 0 || !paths.some(isUrl)) return false;
  if (paths.every(isUrl)) return true;
  throw new FeatureloomError('INVALID_OPTION', '"path" lists both URLs and local files', {
    path: ['path'],
    fix: 'Make them two tables, and append one to the other with a "union" step.',
  });
}

/** The options for reading or writing a file. */
export function withoutPlace<Place extends object>(place: Place): Omit<Place, 'kind' | 'path'> {
  const options = Object.entries(place).filter(([name]) => name !== 'kind' && name !== 'path');
  return Object.fromEntries(options) as Omit<Place, 'kind' | 'path'>;
}
