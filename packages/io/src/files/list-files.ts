import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join, relative, resolve, sep } from 'node:path';
import { FeatureloomError, optionFault } from '@featureloom/core/internal';
import { fileError, showPath, type Paths } from './file-error.js';
import { TABLE_LOGS, checkOutsideLoggedTables, loggedTableError } from './logged-tables.js';

export interface DataFile {
  /** Absolute. */
  readonly path: string;
  /** The `column=value` folders that it is in. */
  readonly partition: ReadonlyMap<string, string | null>;
}

export const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';
const NOTES = /^(readme|licen[cs]e)(\.txt)?$|\.(md|ya?ml|crc)$/i;
const GLOB_SIGN = /[*?[{]/;

/** Spark's and Hadoop's marks and work in progress, hidden files, and Excel's lock files. */
export function isSideFile(name: string): boolean {
  return /^(\.|~\$|_[^=]*$)/.test(name);
}

/** The data files of each path in turn, with `part-2` before `part-10`. None is opened. */
export async function listFiles(paths: Paths): Promise<DataFile[]> {
  if (!Array.isArray(paths)) return filesOfPath(paths as string);
  if (paths.length === 0) throw optionFault('path', paths, 'List at least one file.');
  const lists: DataFile[][] = [];
  const listedBy = new Map<string, string>();
  for (const path of paths as readonly string[]) {
    const files = await filesOfPath(path);
    const reals = await Promise.all(files.map((file) => realpath(file.path)));
    const repeated = reals.find((real) => listedBy.has(real));
    if (repeated) throw listedTwice(repeated, [listedBy.get(repeated)!, path]);
    for (const real of reals) listedBy.set(real, path);
    lists.push(files);
  }
  return lists.flat();
}

function listedTwice(file: string, paths: readonly string[]): FeatureloomError {
  const problem = `The rows of ${showPath(file)} would count twice, through ${paths.map(showPath).join(' and ')}`;
  return new FeatureloomError('FILE_ERROR', problem, { fix: 'List each file only once.' });
}

async function filesOfPath(path: string): Promise<DataFile[]> {
  if (/^\w{2,}:\/\//.test(path)) {
    throw new FeatureloomError('FILE_ERROR', `${showPath(path)} is not a local path`, {
      fix: 'Download the data first.',
    });
  }
  try {
    const status = await stat(path).catch((error: unknown) => {
      if (GLOB_SIGN.test(path)) return undefined;
      throw error;
    });
    if (status?.isFile()) return [{ path: resolve(path), partition: new Map() }];
    if (status && !status.isDirectory()) throw new Error('it is a pipe or a device, not a file');
    const [root, paths] = status ? [path, await filesOfFolder(path)] : await expandGlob(path);
    if (paths.length === 0) throw new Error('no data files are there');
    await checkOutsideLoggedTables(paths);
    return withPartitions(root, paths);
  } catch (error) {
    throw fileError('read', path, error, 'Check the path.');
  }
}

/** As `listFiles`, for a folder that may hold none. */
export async function dataFilesIn(folder: string): Promise<DataFile[]> {
  return withPartitions(folder, await filesOfFolder(folder));
}

function withPartitions(root: string, paths: readonly string[]): DataFile[] {
  return sortNaturally(paths).map((path) => ({
    path,
    partition: partitionOf(relative(root, path)),
  }));
}

async function filesOfFolder(folder: string): Promise<string[]> {
  const paths = await walk(resolve(folder), new Set());
  return paths.filter((path) => !NOTES.test(basename(path)));
}

async function walk(folder: string, visited: Set<string>): Promise<string[]> {
  const real = await realpath(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  const entries = await readdir(folder, { withFileTypes: true });
  if (entries.some(({ name }) => TABLE_LOGS.includes(name)))
    throw loggedTableError(showPath(folder));
  const found: string[][] = [];
  for (const entry of entries.filter(({ name }) => !isSideFile(name))) {
    const path = join(folder, entry.name);
    const status = entry.isSymbolicLink() ? await stat(path) : entry;
    if (status.isDirectory()) found.push(await walk(path, visited));
    else if (status.isFile()) found.push([path]);
  }
  return found.flat();
}

/** The folder above the first wildcard, and the files that match or are in folders that do. */
async function expandGlob(glob: string): Promise<[root: string, paths: string[]]> {
  const parts = resolve(glob).split(sep);
  const isPlain = await Promise.all(
    parts.map(async (part, index) => {
      if (!GLOB_SIGN.test(part)) return true;
      return stat(parts.slice(0, index + 1).join(sep)).then(Boolean, () => false);
    }),
  );
  const root = parts.slice(0, isPlain.indexOf(false)).join(sep) + sep;
  const pattern = parts.slice(isPlain.indexOf(false)).join('/');
  const { glob: match } = await import('tinyglobby');
  const matches = await match(pattern, { cwd: root, onlyFiles: false, expandDirectories: false });
  const paths: string[][] = [];
  for (const found of matches.filter((name) => !name.split('/').some(isSideFile))) {
    const path = resolve(root, found);
    paths.push(found.endsWith('/') ? await filesOfFolder(path) : [path]);
  }
  return [root, [...new Set(paths.flat())]];
}

/** Text that sorts `part-2` before `part-10`. */
export function naturalKey(path: string): string {
  return path.replace(/\d+/g, (digits) => digits.padStart(20, '0')) + path;
}

function sortNaturally(paths: readonly string[]): string[] {
  return paths
    .map((path) => ({ path, key: naturalKey(path) }))
    .sort((left, right) => (left.key < right.key ? -1 : 1))
    .map(({ path }) => path);
}

/** The `column=value` folders of a file. Its path may have the system's separators, or slashes. */
export function partitionOf(relativePath: string): Map<string, string | null> {
  const partition = new Map<string, string | null>();
  for (const folder of relativePath.replaceAll(sep, '/').split('/').slice(0, -1)) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
    if (name) partition.set(unescape(name), value === NULL_PARTITION ? null : unescape(value));
  }
  return partition;
}

function unescape(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (codes) =>
    Buffer.from(codes.replaceAll('%', ''), 'hex').toString(),
  );
}

/** Text that changes whenever a file is written, added or removed. Undefined if none can be read. */
export async function fingerprintOf(path: Paths): Promise<string | undefined> {
  try {
    const marks = (await listFiles(path)).map(async (file) => {
      const { size, mtimeMs, ctimeMs, ino } = await stat(file.path);
      return [file.path, size, mtimeMs, ctimeMs, ino];
    });
    return JSON.stringify(await Promise.all(marks));
  } catch {
    return undefined;
  }
}
