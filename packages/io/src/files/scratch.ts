import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from './file-error.js';

const liveScratches = new Set<ScratchFolder>();

function removeAll(): void {
  for (const scratch of liveScratches) scratch.remove();
}

/** A private temporary folder, made on first use and removed at the latest when Node exits. */
export class ScratchFolder {
  #folder: string | undefined;
  #count = 0;

  constructor(private readonly parent: string = tmpdir()) {}

  newPath(name: string): string {
    this.#folder ??= this.#create();
    return join(this.#folder, `${this.#count++}-${name}`);
  }

  remove(): void {
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
    this.#folder = undefined;
    liveScratches.delete(this);
    if (liveScratches.size === 0) process.off('exit', removeAll);
  }

  #create(): string {
    try {
      mkdirSync(this.parent, { recursive: true });
      const folder = mkdtempSync(join(this.parent, 'featureloom-'));
      if (liveScratches.size === 0) process.on('exit', removeAll);
      liveScratches.add(this);
      return folder;
    } catch (error) {
      throw fileError('make a temporary folder in', this.parent, error);
    }
  }
}
