import { foldName, type Schema } from '@featureloom/core/internal';

/** Names for working columns that clash with no column of the user's, even ignoring case. */
export class ScratchNames {
  readonly given: string[] = [];
  readonly #taken: Set<string>;
  #count = 0;

  constructor(schema: Schema, reserved: readonly string[] = []) {
    this.#taken = new Set([...schema.map(({ name }) => name), ...reserved].map(foldName));
  }

  next(): string {
    let name: string;
    do name = `__scratch_${this.#count++}`;
    while (this.#taken.has(name));
    this.given.push(name);
    return name;
  }
}
