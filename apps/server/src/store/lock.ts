import { readFile, rm, writeFile } from 'node:fs/promises';
import { FeatureloomError } from '@featureloom/core/internal';
import { showPath } from '@featureloom/io/internal/files';

/** In a container every start has the same process ID, so that alone does not show a holder. */
const heldHere = new Set<string>();

/** Keeps a second server out of a data folder. Gives the function that releases the lock. */
export async function takeLock(path: string): Promise<() => Promise<void>> {
  const holder = Number(await readFile(path, 'utf8').catch(() => ''));
  if (holder === process.pid ? heldHere.has(path) : isRunning(holder)) {
    throw new FeatureloomError('FILE_ERROR', `Process ${holder} is using this data folder`, {
      fix: `Stop that server. If it is none, remove ${showPath(path)}.`,
    });
  }
  heldHere.add(path);
  await rm(path, { force: true });
  await writeFile(path, `${process.pid}\n`, { flag: 'wx' });
  return async () => {
    await rm(path, { force: true });
    heldHere.delete(path);
  };
}

function isRunning(processId: number): boolean {
  try {
    // The signal 0 only asks.
    return processId > 0 && process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
