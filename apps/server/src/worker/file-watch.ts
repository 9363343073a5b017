import { stat } from 'node:fs/promises';
import { listFiles } from '@featureloom/io/internal/files';

const RECHECK_MILLISECONDS = 1000;

/** Tells when files, folders or globs have changed, looking at most once a second. */
export class FileWatch {
  readonly #marks = new Map<string, Promise<string>>();
  #checkedAt = performance.now();

  /** Call it before the path is read. */
  add(path: string): void {
    if (!this.#marks.has(path)) this.#marks.set(path, markOf(path));
  }

  async hasChanged(): Promise<boolean> {
    if (performance.now() - this.#checkedAt < RECHECK_MILLISECONDS) return false;
    for (const [path, mark] of this.#marks) if ((await markOf(path)) !== (await mark)) return true;
    this.#checkedAt = performance.now();
    return false;
  }
}

async function markOf(path: string): Promise<string> {
  try {
    const marks = (await listFiles(path)).map(async (file) => {
      const { size, ctimeMs, ino } = await stat(file.path);
      return [file.path, size, ctimeMs, ino];
    });
    return JSON.stringify(await Promise.all(marks));
  } catch {
    return 'unreadable';
  }
}
