import { ICEBERG_LAYOUT, TABLE_LOGS, loggedTableError } from '@featureloom/io/internal/files';
import type { ConnectSession } from '../connect/session.js';
import { literalPath, showPath } from '../names.js';
import { listFiles, segmentsOf } from '../output/folders.js';
import type { ClusterFolder } from './cluster-folder.js';

type Segments = readonly string[];

/** A look into a folder is a request to the store. Of more partitions, one stands for all. */
const MOST_PARTITIONS = 200;
const NO_ACCESS = /denied|permission|forbidden/i;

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

  const findLog = async (folders: Segments[], log: string): Promise<Segments | undefined> => {
    if (folders.length === 0) return undefined;
    const depth = folders[0].length;
    const pattern = folder.pathOf([...patternOf(folders), log]);
    const files = await listFiles(session, pattern, signal).catch((error: unknown) => {
      // People often may read a table but not the folders above it.
      if (depth < folder.rootDepth && NO_ACCESS.test(String(error))) return [];
      throw error;
    });
    const owners = new Set(
      files.map((url) => segmentsOf(url).slice(0, depth).map(decodeURIComponent).join('/')),
    );
    return folders.find((segments) => owners.has(segments.join('/')));
  };

  const { data, log, ending } = ICEBERG_LAYOUT;
  const found = await Promise.all(
    levels.flatMap((folders) => {
      const aboveData = folders.filter((one) => one.at(-1) === data).map((one) => one.slice(0, -1));
      return [findLog(folders, `{${TABLE_LOGS.join()}}`), findLog(aboveData, `${log}/*${ending}`)];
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
    // Hadoop cannot join a name with a colon to a pattern.
    folders.every((other) => other[depth] === name) && !name.includes(':')
      ? literalPath(name)
      : '*',
  );
}
