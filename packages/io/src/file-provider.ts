import { FeatureloomError, foldName, isOnCluster, withoutPlace } from '@featureloom/core/internal';
import type {
  ColumnReader,
  FileTable,
  PartitionRanges,
  TableProvider,
} from '@featureloom/core/internal';
import { toTable, type TableInput } from '@featureloom/engine/internal';
import type { FileRequest, FileSet } from './file-set.js';
import { showPath, type Paths } from './files/file-error.js';
import { fingerprintOf, listFiles } from './files/list-files.js';
import { partitionColumnsOf } from './files/partitions.js';
import type { FileOptions, ReadOptions, SourceOptions } from './options.js';

/** A run's open files, by the description that it gives an engine, so that they are opened once. */
const lent = /* @__PURE__ */ new WeakMap<object, { files: FileSet; texts: readonly string[] }>();

/** A file, folder or glob, with the options of `readTable`. */
export function fileProvider(path: Paths, options: FileOptions): TableProvider<TableInput> {
  return {
    async open({ partitions, fitted, ...settings }) {
      if (isOnCluster(path)) return { ...options, kind: 'file', path };
      const chosen = await withPartitions(path, options, partitions);
      const { openFileSet } = await import('./file-set.js');
      return openReader(
        path,
        chosen,
        () => openFileSet(path, { ...chosen, ...settings }, fitted),
        settings.signal,
      );
    },
    // Reading would also write the bad rows again, and which rows are bad depends on the columns.
    fingerprint: () =>
      isOnCluster(path) || options.badRows ? Promise.resolve(undefined) : fingerprintOf(path),
  };
}

/** For an engine: the files of a table, which are already open if a run has located them. */
export async function filesOf(
  table: FileTable & ReadOptions,
  settings: Pick<SourceOptions, 'timeZone' | 'onWarning' | 'signal'>,
): Promise<{ files: FileSet; request: FileRequest; close: () => Promise<void> }> {
  const { columns, uses, ...options } = withoutPlace(table);
  const { files: open, texts } = lent.get(table) ?? {};
  const { openFileSet } = await import('./file-set.js');
  const files = open ?? (await openFileSet(table.path, { ...settings, ...options }));
  return {
    files,
    request: { columns, uses, texts },
    close: open ? () => Promise.resolve() : files.close,
  };
}

async function openReader(
  path: Paths,
  options: FileOptions,
  open: () => Promise<FileSet>,
  signal: AbortSignal | undefined,
): Promise<ColumnReader<TableInput>> {
  let files: FileSet | undefined = await open();
  const opened = async (): Promise<FileSet> => (files ??= await open());
  return {
    kind: 'reader',
    header: files.header,
    files: files.files,
    schema: async (request) => (await opened()).schema(request),
    read: async (request, onFraction) =>
      toTable(await (await opened()).read(request, { onFraction, signal })),
    notations: (request) => files!.notations(request),
    async locate({ columns, uses, texts }) {
      const table = { ...options, kind: 'file', path, columns, uses } as const;
      lent.set(table, { files: await opened(), texts });
      return table;
    },
    async close() {
      await files?.close();
      files = undefined;
    },
  };
}

/** The options, with the bounds of those partition columns that are folders. */
async function withPartitions(
  path: Paths,
  options: FileOptions,
  wanted: readonly PartitionRanges[],
): Promise<FileOptions> {
  if (wanted.every((ranges) => Object.keys(ranges).length === 0)) return options;
  const folders = new Set((await partitionColumnsOf(path)).map(foldName));
  if (typeof path !== 'string') await checkAllPartitioned(path, folders.size);
  const partitions = wanted.flatMap((ranges) => {
    const usable = Object.entries(ranges).filter(([name]) => folders.has(foldName(name)));
    return [options.partitions ?? {}]
      .flat()
      .map((own) => ({ ...Object.fromEntries(usable), ...own }));
  });
  return folders.size > 0 ? { ...options, partitions } : options;
}

/** The rows of a listed file that is in no partition would lie outside all bounds. */
async function checkAllPartitioned(paths: readonly string[], columnCount: number): Promise<void> {
  const loose = (await listFiles(paths)).find(({ partition }) => partition.size < columnCount);
  if (!loose) return;
  const problem = `${showPath(loose.path)} is not in partition folders as the other files are`;
  throw new FeatureloomError('FILE_ERROR', problem, {
    fix: 'Move it into its partition, or remove "partitionBy" to read all files.',
  });
}
