// Replaces some partitions of a folder. All are first written beside it, each as one file, because
// one rename replaces a file but none replaces a folder. So a reader finds each old or new, whenever
// it looks and whenever this process is killed.

import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { noPartitionsWarning, printWarning } from '@featureloom/core/internal';
import type { WarningHandler, WriteResult } from '@featureloom/core/internal';
import { showPath } from '../files/file-error.js';
import { partitionOf } from '../files/list-files.js';
import { EarlierOutput } from './earlier-output.js';
import { swapFiles } from './swap-files.js';
import { flush, withWorkshop } from './write-atomically.js';
import { writePartitions, type CopyJob } from './write-partitions.js';

export function replacePartitions(
  job: CopyJob,
  onWarning: WarningHandler = printWarning,
): Promise<WriteResult> {
  const { database, copy, output, path, running } = job;
  return withWorkshop(path, async ({ target, fresh }) => {
    const earlier = await EarlierOutput.open(target, output);
    await earlier.checkLayout(copy, database);
    const [name, empty] = [copy.partName, join(fresh, `empty.${copy.extension}`)];
    const { rowCount, folders } = await writePartitions(job, fresh, empty);
    await flush(fresh);
    const values = folders.map((folder) => partitionOf(join(folder, name)));
    if (rowCount > 0) await earlier.checkColumns(join(fresh, folders[0], name), values, database);
    else onWarning(noPartitionsWarning(showPath(path)));
    running.signal?.throwIfAborted();
    await mkdir(target, { recursive: true });
    if (rowCount > 0 && earlier.placeholder) await rm(earlier.placeholder, { force: true });
    if (rowCount === 0 && earlier.isAbsent) await leavePlaceholder(job, fresh, target);
    for (const [index, folder] of folders.entries()) {
      const files = earlier.filesOf(values[index]);
      if (files.length > 0) await swapFiles(files, join(fresh, folder, name), empty);
      else await moveIn(join(fresh, folder, name), join(target, folder, name));
    }
    await writeFile(join(target, '_SUCCESS'), '');
    return { rowCount, partitions: folders };
  });
}

/** A new partition's folder comes with its file in it. */
async function moveIn(file: string, place: string): Promise<void> {
  const folder = dirname(place);
  await mkdir(dirname(folder), { recursive: true });
  await (existsSync(folder) ? rename(file, place) : rename(dirname(file), folder));
}

/** Until the first partition comes, one file without rows tells readers the columns. */
async function leavePlaceholder(
  { database, copy }: CopyJob,
  fresh: string,
  target: string,
): Promise<void> {
  const [file, place] = [fresh, target].map((folder) => join(folder, copy.partName));
  await database.run(copy.emptySql(file));
  await flush(file);
  await rename(file, place);
}
