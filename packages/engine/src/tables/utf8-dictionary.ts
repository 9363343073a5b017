import { FeatureloomError, quote } from '@featureloom/core/internal';

/** An entry is its code, its length in bytes, and then its bytes as words. */
const ENTRY_HEAD = 2;

/** Gives codes to UTF-8 byte ranges, and decodes each distinct one only once. */
export class Utf8Dictionary {
  readonly texts: string[] = [];
  readonly #decoder = new TextDecoder('utf-8', { ignoreBOM: true, fatal: true });
  /** The entries, and after them the text that is being looked up. The first word is unused. */
  #entries = new Int32Array(1024);
  #end = 1;
  /** Open addressing. A slot is a hash and where its entry starts, or zeros. */
  #slots: Int32Array = new Int32Array(2 * 1024);
  #source: Uint8Array | undefined;
  #view: DataView = new DataView(new ArrayBuffer(0));

  codeOf(source: Uint8Array, start: number, end: number): number {
    const wordCount = ENTRY_HEAD + ((end - start) >> 2) + 1;
    if (this.#end + wordCount > this.#entries.length) this.#growEntries(wordCount);
    const hash = this.#draft(source, start, end);
    const slots = this.#slots;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      const entry = slots[slot + 1];
      if (entry === 0) return this.#add(source.subarray(start, end), hash, slot, wordCount);
      if (slots[slot] === hash && this.#equalsDraft(entry, wordCount)) return this.#entries[entry];
    }
  }

  /** Writes the text where its entry would go, four bytes at a time, and gives its hash. */
  #draft(source: Uint8Array, start: number, end: number): number {
    if (source !== this.#source) {
      this.#source = source;
      this.#view = new DataView(source.buffer, source.byteOffset, source.byteLength);
    }
    const entries = this.#entries;
    const view = this.#view;
    let at = this.#end + 1;
    let hash = (entries[at++] = end - start);
    let index = start;
    for (; index + 4 <= end; index += 4)
      hash = mix(hash, (entries[at++] = view.getInt32(index, true)));
    let rest = 0;
    for (; index < end; index++) rest = (rest << 8) | source[index];
    entries[at] = rest;
    return mix(mix(hash, rest), 0);
  }

  #equalsDraft(entry: number, wordCount: number): boolean {
    const entries = this.#entries;
    const draft = this.#end;
    for (let word = 1; word < wordCount; word++) {
      if (entries[entry + word] !== entries[draft + word]) return false;
    }
    return true;
  }

  #add(bytes: Uint8Array, hash: number, slot: number, wordCount: number): number {
    // A decoder refuses shared memory in some browsers.
    const code = this.texts.push(this.#decode(bytes.slice())) - 1;
    this.#entries[this.#end] = code;
    this.#slots[slot] = hash;
    this.#slots[slot + 1] = this.#end;
    this.#end += wordCount;
    if (code * 4 > this.#slots.length) this.#slots = rehash(this.#slots);
    return code;
  }

  /** Replacing bad bytes would make one text of different keys. */
  #decode(bytes: Uint8Array): string {
    try {
      return this.#decoder.decode(bytes);
    } catch (cause) {
      if (!(cause instanceof TypeError)) throw cause;
      const shown = quote(new TextDecoder().decode(bytes));
      throw new FeatureloomError('INVALID_DATA', `The text ${shown} is not valid UTF-8`, {
        fix: 'Decode the source with its own encoding, and write the table again.',
        cause,
      });
    }
  }

  #growEntries(wordCount: number): void {
    const grown = new Int32Array(2 * (this.#end + wordCount));
    grown.set(this.#entries);
    this.#entries = grown;
  }
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function rehash(old: Int32Array): Int32Array {
  const slots = new Int32Array(old.length * 2);
  const mask = slots.length - 2;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    let slot = old[from] & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = old[from];
    slots[slot + 1] = old[from + 1];
  }
  return slots;
}
