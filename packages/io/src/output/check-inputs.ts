import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { FeatureloomError } from '@featureloom/core/internal';
import { showPath } from '../files/file-error.js';
import { listFiles } from '../files/list-files.js';

/** An absolute path with its links followed, as far as it exists. */
export async function realPathOf(path: string): Promise<string> {
  const absolute = resolve(path);
  return realpath(absolute).catch(async () =>
    dirname(absolute) === absolute
      ? absolute
      : join(await realPathOf(dirname(absolute)), basename(absolute)),
  );
}

/** Refuses an output that is an input, holds one, or lies in a folder that is read. */
export async function checkNotInput(output: string, inputs: readonly string[]): Promise<void> {
  const target = await realPathOf(output);
  const identity = await identityOf(target);
  for (const input of inputs) {
    const files = await listFiles(input).catch(() => []);
    for (const path of new Set([resolve(input), ...files.map((file) => file.path)])) {
      const real = await realPathOf(path);
      const isSame =
        real === target || (identity !== undefined && identity === (await identityOf(real)));
      const isAround = real.startsWith(target + sep);
      if (!isSame && !isAround && !target.startsWith(real + sep)) continue;
      const harm = isSame || isAround ? 'overwrite' : 'become a part of';
      const problem = `The output ${showPath(output)} would ${harm} the input ${showPath(input)}`;
      throw new FeatureloomError('FILE_ERROR', problem, { fix: 'Write to another path.' });
    }
  }
}

/** The same for hard links, and for names that differ by letter case where the disk ignores it. */
async function identityOf(path: string): Promise<string | undefined> {
  const status = await stat(path, { bigint: true }).catch(() => undefined);
  return status?.ino ? `${status.dev} ${status.ino}` : undefined;
}
