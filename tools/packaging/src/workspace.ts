import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

/** A path, or the paths to take under each condition. */
export type Target = string | { readonly [condition: string]: Target };

export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly private?: boolean;
  readonly exports?: Readonly<Record<string, Target>>;
  readonly dependencies?: Readonly<Record<string, string>>;
}

export interface Package extends Manifest {
  readonly folder: string;
}

export interface Entry {
  /** What users import, such as `@featureloom/data/node`. */
  readonly specifier: string;
  readonly typesFile: string;
  /** An `/internal` entry serves only our other packages, and may change at any time. */
  readonly isPublic: boolean;
}

export function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
}

export function workspacePackages(): Package[] {
  return ['packages', 'apps', 'tools']
    .flatMap((parent) => readdirSync(join(ROOT, parent)).map((name) => join(ROOT, parent, name)))
    .filter((folder) => existsSync(join(folder, 'package.json')))
    .map((folder) => ({ ...readManifest(folder), folder }));
}

export function publishedPackages(): Package[] {
  return workspacePackages().filter((member) => !member.private);
}

/** The entries that hold code. */
export function entriesOf({ name, folder, exports = {} }: Package): Entry[] {
  return Object.entries(exports).flatMap(([subpath, target]) => {
    if (typeof target === 'string') return [];
    if (typeof target.types !== 'string') throw new Error(`${name} has no types for ${subpath}`);
    return {
      specifier: name + subpath.slice(1),
      typesFile: join(folder, target.types),
      isPublic: !subpath.split('/').includes('internal'),
    };
  });
}
