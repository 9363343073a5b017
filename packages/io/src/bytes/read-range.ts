import { closeSync, openSync, readSync } from 'node:fs';

/** Fills `target` from a position on, and says whether the file was long enough. */
export function readRange(path: string, position: number, target: Uint8Array): boolean {
  const file = openSync(path, 'r');
  try {
    for (let filled = 0; filled < target.length;) {
      const count = readSync(file, target, filled, target.length - filled, position + filled);
      if (count === 0) return false;
      filled += count;
    }
    return true;
  } finally {
    closeSync(file);
  }
}
