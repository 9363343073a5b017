const FNV_OFFSET = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

/** Gives codes to UTF-8 byte ranges, and decodes each distinct one only once. */
export class Utf8Dictionary {
  readonly texts: string[] = [];
  readonly #decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  readonly #hashes: number[] = [];
  /** Where each entry's bytes start in `#bytes`, and where the last one's end. */
  readonly #offsets: number[] = [0];
  #bytes = new Uint8Array(1024);
  /** Open addressing. A slot holds a code, or −1. */
  #slots = new Int32Array(1024).fill(-1);

  codeOf(source: Uint8Array, start: number, end: number): number {
    let hash = FNV_OFFSET;
    for (let index = start; index < end; index++) hash = Math.imul(hash ^ source[index], FNV_PRIME);
    hash = (hash ^ (hash >>> 15)) & 0x3fffffff;
    const mask = this.#slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const code = this.#slots[slot];
      if (code < 0) return this.#add(source.subarray(start, end), hash, slot);
      if (this.#hashes[code] === hash && this.#holds(code, source, start, end)) return code;
    }
  }

  #holds(code: number, source: Uint8Array, start: number, end: number): boolean {
    const offset = this.#offsets[code] - start;
    if (this.#offsets[code + 1] - offset !== end) return false;
    for (let index = start; index < end; index++) {
      if (this.#bytes[offset + index] !== source[index]) return false;
    }
    return true;
  }

  #add(entry: Uint8Array, hash: number, slot: number): number {
    const start = this.#offsets.at(-1)!;
    const end = start + entry.length;
    if (end > this.#bytes.length) {
      const grown = new Uint8Array(end * 2);
      grown.set(this.#bytes);
      this.#bytes = grown;
    }
    this.#bytes.set(entry, start);
    this.#offsets.push(end);
    this.#hashes.push(hash);
    const code = this.texts.push(this.#decoder.decode(this.#bytes.subarray(start, end))) - 1;
    this.#slots[slot] = code;
    if (code * 2 > this.#slots.length) this.#growSlots();
    return code;
  }

  #growSlots(): void {
    const slots = new Int32Array(this.#slots.length * 4).fill(-1);
    const mask = slots.length - 1;
    this.#hashes.forEach((hash, code) => {
      let slot = hash & mask;
      while (slots[slot] >= 0) slot = (slot + 1) & mask;
      slots[slot] = code;
    });
    this.#slots = slots;
  }
}
