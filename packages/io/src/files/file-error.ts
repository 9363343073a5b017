import { isAbsolute, relative } from 'node:path';
import { FeatureloomError, listed } from '@featureloom/core/internal';

/** A file, folder or glob, or a list of them. */
export type Paths = string | readonly string[];

const CAUSES: readonly (readonly [sign: RegExp, reason: string, fix: string])[] = [
  [/^(ENOENT|ENOTDIR)/, 'there is no such file or folder', 'Check the path.'],
  [/^(EACCES|EPERM|EROFS)|Permission denied/, 'permission is denied', 'Check who may use it.'],
  [/^EISDIR/, 'it is a folder', 'Name a file.'],
  [/^EEXIST/, 'a part of its path is a file', 'Choose another path.'],
  [/^EBUSY/, 'it is in use', 'Close the program that has it open.'],
  [/^(ENOSPC|EDQUOT)|No space left/, 'the disk is full', 'Free some space, or use another disk.'],
  [/^Z_/, 'its gzip data is damaged or cut short', 'Copy or export the file again.'],
];

/** DuckDB's class of error, the name of a temporary copy, and the full stop. */
const NOISE = /^[\w ]+ Error: | in file "[^"]*featureloom-\w{6}[^"]*"|[. ]{1,4}$/g;

const OLDER_CODEC = /read file "(.*)": Unsupported compression codec "LZ4"/;

/** A path as it is shown in messages: from the current folder, where it is inside that. */
export function showPath(path: Paths): string {
  if (typeof path !== 'string') return listed(path.map(showPath), 3);
  const inside = relative('.', path);
  const isInside = isAbsolute(path) && inside && !inside.startsWith('..') && !isAbsolute(inside);
  return JSON.stringify(isInside ? inside : path);
}

export function placeOfLine(path: string, line: number | bigint, unit = 'line'): string {
  return `${showPath(path)}, ${unit} ${line}`;
}

/** Puts a failure of the system or a library in our words. `action` is such as `read`. */
export function fileError(action: string, path: Paths, cause: unknown, fix?: string): unknown {
  if (!(cause instanceof Error) || cause instanceof FeatureloomError) return cause;
  if (cause.name === 'AbortError') return cause;
  const { code = '', message } = cause as NodeJS.ErrnoException;
  const known = CAUSES.find(([sign]) => sign.test(`${code} ${message}`));
  const reason = known?.[1] ?? message.split('\n')[0].replace(NOISE, '');
  const problem = `Cannot ${action} ${showPath(path)}: ${reason}`;
  return new FeatureloomError('FILE_ERROR', problem, { fix: known?.[2] ?? fix, cause });
}

/** DuckDB meets a codec only when it reads a page, which may be in the middle of any query. */
export function explainOlderCodec(cause: unknown): unknown {
  const [, path] = OLDER_CODEC.exec(String(cause)) ?? [];
  if (path === undefined) return cause;
  const problem = `Cannot read ${showPath(path)}: it has Parquet's older LZ4 codec, which Spark writes as lz4`;
  const fix = 'Write it with lz4_raw, snappy or zstd.';
  return new FeatureloomError('FILE_ERROR', problem, { fix, cause });
}
