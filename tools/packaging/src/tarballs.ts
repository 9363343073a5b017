import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './run.js';
import { ROOT, publishedPackages } from './workspace.js';

export interface Tarball {
  readonly path: string;
  readonly files: readonly string[];
}

interface Packed {
  readonly name: string;
  readonly filename: string;
  readonly files: readonly { readonly path: string }[];
}

/** Packs every published package as `npm publish` would, and gives the tarballs by its name. */
export async function packAll(folder: string): Promise<Map<string, Tarball>> {
  mkdirSync(folder, { recursive: true });
  const workspaces = publishedPackages().map(({ name }) => `--workspace=${name}`);
  const words = ['pack', '--json', `--pack-destination=${folder}`, ...workspaces];
  const packed = Object.values(JSON.parse(await run('npm', words, ROOT)) as Packed[]);
  return new Map(
    packed.map(({ name, filename, files }) => [
      name,
      { path: join(folder, filename), files: files.map(({ path }) => path) },
    ]),
  );
}
