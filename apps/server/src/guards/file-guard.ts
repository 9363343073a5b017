import { lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { quote } from '@featureloom/core/internal';
import { ApiError } from '../api-error.js';

const GLOB_SIGN = /[*?[{]/;
/** Alternatives and escapes can spell a path that starts elsewhere. */
const UNSAFE_PATTERN = /\.\.|\\|\{[^}]*\//;

/** Keeps local paths within one folder, whatever links and wildcards they go through. */
export class FileGuard {
  readonly #root: string;

  constructor(folder: string) {
    this.#root = realpathSync(folder);
  }

  /** The absolute form of a path that is relative to the folder. */
  resolve(written: string, purpose: 'read' | 'write'): string {
    const refuse = (reason: string): never => {
      const fix = `Use "tables" or "set" to give one within the server's "files" folder.`;
      throw new ApiError('PATH_NOT_ALLOWED', `The path ${quote(written)} ${reason}. ${fix}`);
    };
    const path = resolve(this.#root, written);
    if (written.includes('\0') || !this.#holds(path)) refuse('is out of reach');
    // An output is prepared beside its place, which for the folder itself is outside.
    if (purpose === 'write' && this.#realPath(path) === this.#root) refuse('is the whole folder');
    const parts = relative(this.#root, path).split(sep);
    const firstWild = purpose === 'read' ? parts.findIndex((part) => GLOB_SIGN.test(part)) : -1;
    const pattern = firstWild < 0 ? [] : parts.splice(firstWild);
    if (UNSAFE_PATTERN.test(pattern.join('/'))) refuse('has a pattern that may lead elsewhere');
    const base = join(this.#root, ...parts);
    const link = this.#isWithin(base) ? this.#findLinkOut(base, new Set()) : base;
    if (link) refuse(`leads out through a link, at ${quote(relative(this.#root, link))}`);
    return path;
  }

  #holds(path: string): boolean {
    const inner = relative(this.#root, path);
    return inner.split(sep)[0] !== '..' && !isAbsolute(inner);
  }

  #isWithin(path: string): boolean {
    const real = this.#realPath(path);
    return real !== undefined && this.#holds(real);
  }

  /** With links followed as far as the path exists. A link to nothing has no real path. */
  #realPath(path: string): string | undefined {
    if (succeeds(() => statSync(path))) return realpathSync.native(path);
    if (succeeds(() => lstatSync(path))) return undefined;
    const parent = this.#realPath(dirname(path));
    return parent && join(parent, relative(dirname(path), path));
  }

  /** A folder or a pattern may read anything below it, so all of that has to stay within. */
  #findLinkOut(folder: string, visited: Set<string>): string | undefined {
    if (!succeeds(() => statSync(folder).isDirectory())) return undefined;
    const real = realpathSync.native(folder);
    if (visited.has(real)) return undefined;
    visited.add(real);
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isFile()) continue;
      const path = join(folder, entry.name);
      if (entry.isSymbolicLink() && !this.#isWithin(path)) return path;
      const below = this.#findLinkOut(path, visited);
      if (below) return below;
    }
    return undefined;
  }
}

function succeeds(look: () => unknown): boolean {
  try {
    return Boolean(look());
  } catch {
    return false;
  }
}
