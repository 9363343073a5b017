import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { fileError } from '@featureloom/io/internal/files';

export const APPLICATION_FILE = /^application\.(ya?ml|properties)$/;
const ZIP_SIGNATURE = Buffer.from('PK\x03\x04', 'latin1');

/** What a path is meant as. One that cannot be read passes as a spec, whose loader says why. */
export async function kindOfSource(path: string): Promise<'spec' | 'application' | 'artifact'> {
  const status = await stat(path).catch(() => undefined);
  const isNamed = APPLICATION_FILE.test(basename(path)) || path.endsWith('.properties');
  if (isNamed || status?.isDirectory()) return 'application';
  if (path.endsWith('.loom')) return 'artifact';
  // Reading from a pipe would take its first bytes away.
  if (!status?.isFile()) return 'spec';
  const isArchive = await readStart(path, ZIP_SIGNATURE.length).then(isZip, () => false);
  return isArchive ? 'artifact' : 'spec';
}

export async function readStart(path: string, length: number): Promise<Uint8Array> {
  try {
    return Buffer.concat((await createReadStream(path, { end: length - 1 }).toArray()) as Buffer[]);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

export function isZip(bytes: Uint8Array): boolean {
  return ZIP_SIGNATURE.equals(bytes.subarray(0, ZIP_SIGNATURE.length));
}
