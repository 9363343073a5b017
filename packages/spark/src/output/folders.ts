import { posix } from 'node:path';
import { FeatureloomError, quote } from '@featureloom/core/internal';
import { hasCondition } from '../connect/failures.js';
import type { SparkJobOptions, ConnectSession } from '../connect/session.js';
import { literalPath, showPath } from '../names.js';

const LEFT_BY_SPARK = /\/(_temporary|\.spark-staging-[^/]*)\/|\/_(common_)?metadata$/;

/**
 * Whether an earlier output is at the path. Replacing it deletes all that the folder holds, so
 * anything but one table's Parquet files is refused.
 */
export async function holdsOutput(
  session: ConnectSession,
  path: string,
  { signal }: SparkJobOptions,
): Promise<boolean> {
  const files = await listFiles(session, literalPath(path), signal);
  // A listing skips hidden folders, such as a Delta table's log, unless it starts in them.
  const hidden = await listFiles(session, `${literalPath(path)}/[._]*`, signal);
  const stranger =
    files.find((file) => !isPartOf(path, file)) ?? hidden.find((file) => !LEFT_BY_SPARK.test(file));
  if (stranger === undefined) return files.length > 0;
  const name = quote(segmentsOf(stranger).slice(segmentsOf(path).length).join('/') || stranger);
  const problem = `The output ${showPath(path)} holds ${name}, which is no part of an earlier output`;
  throw new FeatureloomError('FILE_ERROR', problem, {
    fix: 'Writing there would delete it. Give the output a folder of its own.',
  });
}

/** The URLs of the files that match, or are at any depth in folders that do. */
export async function listFiles(
  session: ConnectSession,
  patterns: string | readonly string[],
  signal: AbortSignal | undefined,
): Promise<readonly string[]> {
  const options = { recursiveFileLookup: 'true' };
  const read = { files: { format: 'binaryFile', paths: [patterns].flat(), options } };
  return session.filesOf({ read }, signal).catch((error: unknown) => {
    if (hasCondition(error, 'PATH_NOT_FOUND')) return [];
    throw error;
  });
}

/** Whether a file is one that Spark writes: in the folder, or in `column=value` folders under it. */
function isPartOf(folder: string, file: string): boolean {
  const inner = segmentsOf(file).slice(segmentsOf(folder).length);
  const name = inner.pop() ?? '';
  return /^part-.*\.parquet$/.test(name) && inner.every((segment) => segment.includes('='));
}

/** The names along a URL's path. */
export function segmentsOf(url: string): string[] {
  const path = url.replace(/^[^:]+:(\/\/[^/]*)?/, '');
  return posix.normalize(`/${path}`).split('/').filter(Boolean);
}
