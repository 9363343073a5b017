import {
  chmod,
  copyFile,
  link,
  mkdir,
  mkdtemp,
  readdir,
  realpath,
  rename,
  rm,
  stat,
  symlink,
} from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { SWAP_PREFIX } from './check-output.js';
import { flush } from './write-atomically.js';

/** Puts `fresh` in the place of a partition's files. At each moment they read as all old or all new. */
export async function swapFiles(
  files: readonly string[],
  fresh: string,
  empty: string,
): Promise<void> {
  const [first, ...others] = files;
  const folder = dirname(first);
  // Spark would hold the new file to the old one's checksum.
  await removeEntries(folder, (name) => /^\..*\.crc$/.test(name));
  await chmod(fresh, (await stat(first)).mode);
  if (others.length > 0) await switchTogether(files, fresh, empty);
  await rename(fresh, first);
  for (const other of others) await rm(other);
  await removeEntries(folder, (name) => name.startsWith(SWAP_PREFIX));
}

/**
 * Several files cannot be renamed at once. So each becomes a link to its own content, by way of one
 * shared link, and that one is then turned to the new file and to files without rows.
 */
async function switchTogether(
  files: readonly string[],
  fresh: string,
  empty: string,
): Promise<void> {
  const swap = await mkdtemp(join(dirname(files[0]), SWAP_PREFIX));
  await chmod(swap, (await stat(dirname(swap))).mode);
  const pointAt = async (target: string, path: string): Promise<void> => {
    await symlink(target, join(swap, 'next'));
    await rename(join(swap, 'next'), path);
  };
  await Promise.all(['old', 'new'].map((name) => mkdir(join(swap, name))));
  for (const [index, file] of files.entries()) {
    await link(await realpath(file), join(swap, 'old', String(index)));
    await (index === 0
      ? link(fresh, join(swap, 'new', '0'))
      : copyFile(empty, join(swap, 'new', String(index))));
  }
  await flush(join(swap, 'new'));
  await pointAt('old', join(swap, 'current'));
  for (const [index, file] of files.entries())
    await pointAt(join(relative(dirname(file), swap), 'current', String(index)), file);
  await pointAt('new', join(swap, 'current'));
}

async function removeEntries(folder: string, isChosen: (name: string) => boolean): Promise<void> {
  for (const name of (await readdir(folder)).filter(isChosen))
    await rm(join(folder, name), { recursive: true });
}
