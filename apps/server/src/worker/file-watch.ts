import { fingerprintOf } from '@featureloom/io/internal/files';

const RECHECK_MILLISECONDS = 1000;

/** Tells when files, folders or globs have changed, looking at most once a second. */
export class FileWatch {
  readonly #marks = new Map<string, Promise<string | undefined>>();
  #checkedAt = performance.now();

  /** Call it before the path is read. */
  add(path: string): void {
    if (!this.#marks.has(path)) this.#marks.set(path, fingerprintOf(path));
  }

  async hasChanged(): Promise<boolean> {
    if (performance.now() - this.#checkedAt < RECHECK_MILLISECONDS) return false;
    for (const [path, mark] of this.#marks)
      if ((await fingerprintOf(path)) !== (await mark)) return true;
    this.#checkedAt = performance.now();
    return false;
  }
}
