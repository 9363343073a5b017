import { dirname, relative, sep } from 'node:path';
import { listed, quote, type WarningHandler } from '@featureloom/core/internal';
import { listFiles, showPath } from '@featureloom/io/internal/files';

const MOST_NAMED = 50;

/** Runs a write that replaces the local output at `path`, and names the partitions that it drops. */
export async function warnOfLostPartitions<Result>(
  path: string,
  onWarning: WarningHandler,
  write: () => Promise<Result>,
): Promise<Result> {
  const earlier = await partitionsOf(path);
  const result = await write();
  if (earlier.size === 0) return result;
  const kept = await partitionsOf(path);
  const isKept = (folder: string): boolean => folder === '.' || kept.has(folder);
  // A folder that is gone stands for all that were below it.
  const lost = [...earlier].filter((folder) => !isKept(folder) && isKept(dirname(folder)));
  if (lost.length === 0) return result;
  const names = listed(lost.map(quote), MOST_NAMED);
  const message =
    `Replacing ${showPath(path)} removed partitions that this run has no rows for: ${names}. ` +
    'To keep earlier partitions, set "replace" to "partitions".';
  onWarning({ code: 'PARTITIONS_REMOVED', message });
  return result;
}

/** The folders with data in or below them, relative to the output. */
async function partitionsOf(path: string): Promise<Set<string>> {
  const files = await listFiles(path).catch(() => []);
  const folders = files
    .filter(({ partition }) => partition.size > 0)
    .map((file) => relative(path, dirname(file.path)).split(sep));
  return new Set(
    folders.flatMap((names) => names.map((_, depth) => names.slice(0, depth + 1).join(sep))),
  );
}
