import { existsSync, renameSync, rmSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, open, readdir, stat, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileError } from '../files/file-error.js';
import { checkNotInput, realPathOf } from './check-inputs.js';

export interface AtomicOptions {
  /** Files, folders or globs that the output must not overwrite or become a part of. */
  readonly inputs?: readonly string[];
}

/**
 * Lets `write` make a file or folder in a hidden folder beside `path`, and then moves it there. The
 * earlier output is untouched until the new one is whole and on the disk.
 */
export async function writeAtomically<Result>(
  path: string,
  write: (temporaryPath: string) => Promise<Result>,
  options: AtomicOptions = {},
): Promise<Result> {
  await checkNotInput(path, options.inputs ?? []);
  return withWorkshop(path, async ({ target, fresh, aside }) => {
    const result = await write(fresh);
    await flush(fresh);
    await replace(target, fresh, aside);
    return result;
  });
}

/** An output's place with its links followed, and two free paths on the same disk. */
export interface Workshop {
  readonly target: string;
  readonly fresh: string;
  /** What is moved here is put back if the target is missing in the end. */
  readonly aside: string;
}

/** Lends a hidden folder beside `path`. If the process is killed, the next write there clears it. */
export async function withWorkshop<Result>(
  path: string,
  work: (workshop: Workshop) => Promise<Result>,
): Promise<Result> {
  const target = await realPathOf(path);
  let workshop: string | undefined;
  try {
    await mkdir(dirname(target), { recursive: true });
    await clearAbandoned(dirname(target));
    workshop = await mkdtemp(join(dirname(target), `${workshopPrefix()}${process.pid}-`));
    await Promise.all(['new', 'old'].map((name) => mkdir(join(workshop!, name))));
    const [fresh, aside] = ['new', 'old'].map((name) => join(workshop!, name, basename(target)));
    return await work({ target, fresh, aside });
  } catch (error) {
    const isOfTheDisk =
      error instanceof Error && ('syscall' in error || /^IO Error/.test(error.message));
    throw isOfTheDisk ? fileError('write', path, error) : error;
  } finally {
    if (workshop) await clearWorkshop(workshop);
  }
}

export async function writeFileAtomically(
  path: string,
  data: string | Uint8Array,
  options: AtomicOptions = {},
): Promise<void> {
  await writeAtomically(path, (temporaryPath) => writeFile(temporaryPath, data), options);
}

function workshopPrefix(): string {
  return `.featureloom-${encodeURIComponent(hostname())}-`;
}

export async function flush(path: string): Promise<void> {
  if ((await stat(path)).isDirectory()) {
    for (const name of await readdir(path)) await flush(join(path, name));
    return;
  }
  const file = await open(path, 'r+');
  await file.sync().finally(() => file.close());
}

async function replace(target: string, fresh: string, aside: string): Promise<void> {
  const earlier = await stat(target).catch(() => undefined);
  const isFolder = (await stat(fresh)).isDirectory();
  if (earlier && !(isFolder ? earlier.isDirectory() : earlier.isFile())) {
    const reason = `something other than a ${isFolder ? 'folder' : 'file'} is there`;
    throw fileError('write', target, new Error(reason), 'Remove it, or write to another path.');
  }
  if (earlier) await chmod(fresh, earlier.mode);
  // No rename replaces a folder, so it takes two, with nothing run between them.
  if (earlier && isFolder) renameSync(target, aside);
  renameSync(fresh, target);
}

/** Puts back a folder that was moved aside and never replaced, and removes the rest. */
async function clearWorkshop(workshop: string): Promise<void> {
  for (const name of await readdir(join(workshop, 'old')).catch(() => [])) {
    const target = join(dirname(workshop), name);
    if (!existsSync(target)) renameSync(join(workshop, 'old', name), target);
  }
  rmSync(workshop, { recursive: true, force: true });
}

/** Clears up after processes of this machine that were killed while they wrote. */
async function clearAbandoned(folder: string): Promise<void> {
  const prefix = workshopPrefix();
  for (const name of await readdir(folder).catch(() => [])) {
    const owner = name.startsWith(prefix) && /^(\d+)-\w{6}$/.exec(name.slice(prefix.length));
    if (!owner || isRunning(Number(owner[1]))) continue;
    await clearWorkshop(join(folder, name)).catch(() => undefined);
  }
}

function isRunning(processId: number): boolean {
  try {
    // The signal 0 only asks.
    return process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
