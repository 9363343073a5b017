import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileError } from '@featureloom/io/internal/files';
import { INSIDE } from './artifact.js';
import type { Artifact } from './artifact.js';

/**
 * Writes the entries of an artifact, as they were packed, into a folder that is new or empty. It
 * makes regular files only, and none outside the folder.
 *
 * @example
 * await extractArtifact(await openArtifact('churn.loom'), 'churn');
 */
export async function extractArtifact(artifact: Artifact, folder: string): Promise<void> {
  await writeEntries(artifact[INSIDE].entries, folder);
}

export async function writeEntries(
  entries: Iterable<readonly [string, Uint8Array]>,
  folder: string,
): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    // A link that is there already could lead out of the folder.
    if ((await readdir(folder)).length > 0) throw new Error('it is not empty');
    for (const [name, bytes] of entries) {
      await mkdir(dirname(join(folder, name)), { recursive: true });
      await writeFile(join(folder, name), bytes, { flag: 'wx' });
    }
  } catch (error) {
    throw fileError('extract into', folder, error, 'Give a new folder.');
  }
}
