import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { FeatureloomError, quote, within } from '@featureloom/core/internal';
import { ConfigObj } from '../config-obj.js';

/**
 * Writes `config.export()` to a file, making its folder. A failed write leaves an earlier file as it was.
 *
 * @example
 * await exportConfig(store.config, 'out/store-config.json');
 */
export async function exportConfig(config: ConfigObj, path: string): Promise<void> {
  const text = config.export();
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, text);
    await rename(draft, path);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw fileError('write', path, cause);
  }
}

/**
 * Reads a file that `exportConfig` wrote.
 *
 * @example
 * const config = await importConfig('out/store-config.json');
 */
export async function importConfig(path: string): Promise<ConfigObj> {
  const text = await readFile(path, 'utf8').catch((cause: unknown) => {
    throw fileError('read', path, cause);
  });
  return within({ place: quote(path) }, () => ConfigObj.import(text));
}

function fileError(action: string, path: string, cause: unknown): FeatureloomError {
  const { code, message } = cause as NodeJS.ErrnoException;
  const reason = code === 'ENOENT' ? 'there is no such file' : (code ?? message);
  return new FeatureloomError('FILE_ERROR', `Cannot ${action} ${quote(path)}: ${reason}`, {
    fix: 'Check the path and its permissions.',
    cause,
  });
}
