import { ICEBERG_LAYOUT, TABLE_LOGS, loggedTableError } from '@featureloom/io/internal/files';
import type { ConnectSession } from '../connect/session.js';
import { literalPath, showPath } from '../names.js';
import { listFiles, segmentsOf } from '../output/folders.js';
import type { ClusterFolder } from './cluster-folder.js';

type Segments = readonly string[];
/** Gives the first of the folders whose `log` holds a file with that ending. */
type FindLog = (folders: Segments[], log: string, ending?: string) => Promise<Segments | undefined>;

/** A look into a folder is a request to the store. Of more partitions, one stands for all. */
const MOST_PARTITIONS = 200;
const NO_ACCESS = /denied|permission|forbidden/i;
/** Hadoop fails when a pattern makes it list a folder in which any name has a colon. */
const COLON_IN_PATTERN = /Relative path in absolute URI/;

/** Refuses files under the log of a Delta, Hudi or Iceberg table, unless a single one is named. */
export async function checkOutsideLoggedTables(
  session: ConnectSession,
  folder: ClusterFolder,
  signal: AbortSignal | undefined,
): Promise<void> {
  const paths = folder.files.map(({ segments }) => segments);
  const deepest = paths.reduce((most, { length }) => Math.max(most, length), 0);
  if (deepest === folder.rootDepth) return;
  const levels = Array.from({ length: deepest }, (_, depth) => foldersAt(paths, depth));

  const findLog: FindLog = async (folders, log, ending = '') => {
    if (folders.length === 0) return undefined;
    const depth = folders[0].length;
    try {
      const files = await listFiles(session, folder.pathOf([...patternOf(folders), log]), signal);
      const owners = new Set(
        files
          .filter((url) => url.endsWith(ending))
          .map((url) => segmentsOf(url).slice(0, depth).map(decodeURIComponent).join('/')),
      );
      return folders.find((segments) => owners.has(segments.join('/')));
    } catch (error) {
      // People often may read a table but not the folders above it.
      if (depth < folder.rootDepth && NO_ACCESS.test(String(error))) return undefined;
      if (folders.length === 1 || !COLON_IN_PATTERN.test(String(error))) throw error;
      return (await Promise.all(folders.map((one) => findLog([one], log, ending)))).find(Boolean);
    }
  };

  const { data, log, ending } = ICEBERG_LAYOUT;
  const found = await Promise.all(
    levels.flatMap((folders) => {
      const aboveData = folders.filter((one) => one.at(-1) === data).map((one) => one.slice(0, -1));
      return [...TABLE_LOGS.map((name) => findLog(folders, name)), findLog(aboveData, log, ending)];
    }),
  );
  const table = found.find(Boolean);
  if (!table) return;
  const fix = 'Put it in the catalog and give its name as "table", or export it as plain Parquet.';
  throw loggedTableError(showPath(folder.pathOf(table)), fix);
}

/** The folders with `depth` names that lead to the files. */
function foldersAt(files: readonly Segments[], depth: number): Segments[] {
  const above = files.filter(({ length }) => length > depth).map((file) => file.slice(0, depth));
  const folders = [...new Map(above.map((segments) => [segments.join('/'), segments])).values()];
  const arePartitions = folders.every((segments) => segments.at(-1)?.includes('='));
  return arePartitions && folders.length > MOST_PARTITIONS ? folders.slice(0, 1) : folders;
}

/** One pattern that matches all these folders, and perhaps others. */
function patternOf(folders: readonly Segments[]): string[] {
  return folders[0].map((name, depth) =>
    folders.every((other) => other[depth] === name) ? literalPath(name) : '*',
  );
}
