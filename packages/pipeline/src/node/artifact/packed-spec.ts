import { rmSync } from 'node:fs';
import { mkdir, mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { FeatureloomError, amend } from '@featureloom/core/internal';
import { fileError } from '@featureloom/io/internal/files';
import { overrideSpec, type FileAccess, type Spec } from '@featureloom/spec/internal';
import { fromHere } from '../node-host.js';
import { INSIDE, type SpecArtifact } from './artifact.js';
import { notPacked } from './configure-artifact.js';
import { textOf } from './open-artifact.js';

/**
 * Lends an artifact's spec with access to its files. Rules come from the artifact alone, included
 * tables from a temporary folder, and other paths go to `outer` or start at the current folder.
 */
export async function withPackedSpec<Result>(
  artifact: SpecArtifact,
  outer: FileAccess['resolve'],
  use: (spec: Spec, files: Required<FileAccess>) => Promise<Result>,
): Promise<Result> {
  const { entries, header } = artifact[INSIDE];
  const tables = header.tables.filter(({ name }) => artifact.included.includes(name));
  const folder = tables.length > 0 ? await mkdtemp(join(tmpdir(), 'featureloom-')) : undefined;
  const copies = tables.map(({ name, entry }) => [name, join(folder!, entry)] as const);
  const files: Required<FileAccess> = {
    resolve(path, purpose) {
      if (purpose === 'read' && copies.some(([, copy]) => copy === path)) return path;
      return outer ? outer(path, purpose) : fromHere(path);
    },
    readText(path) {
      const packed = header.texts.find((text) => text.path === path);
      if (!packed) throw notPacked(path);
      return textOf(entries, packed.entry);
    },
  };
  try {
    for (const { entry } of tables) await writeCopy(join(folder!, entry), entries.get(entry)!);
    const places = artifact.included.map((name) => {
      const own = copies.filter(([table]) => table === name).map(([, copy]) => copy);
      return [name, own.length === 1 ? own[0] : own] as const;
    });
    return await use(overrideSpec(artifact.spec, { tables: Object.fromEntries(places) }), files);
  } catch (error) {
    throw withTableFix(error);
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

async function writeCopy(path: string, bytes: Uint8Array): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, bytes);
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Whoever runs an artifact may well expect it to hold its tables. */
function withTableFix(error: unknown): unknown {
  if (!(error instanceof FeatureloomError) || error.path[0] !== 'tables') return error;
  const { path, cause } = error;
  if ((cause as NodeJS.ErrnoException | undefined)?.code !== 'ENOENT') return error;
  const fix = `The artifact does not hold this table: give its path, as in --table ${path[1]}=FILE.`;
  return amend(error, { fix });
}
