// A dictionary's entries, as assembly/dictionary.ts lays them out, are how texts travel between threads.
import { isUtf8 } from 'node:buffer';
import type { Pointer, Codecs } from './codecs.js';

const ENTRY_HEAD = 8;

export function copyEntries(codecs: Codecs, dictionary: Pointer): Uint8Array {
  const { loops } = codecs;
  return new Uint8Array(codecs.bytes(loops.entriesOf(dictionary), loops.sizeOfEntries(dictionary)));
}

/** The texts by their codes, or undefined if one is not UTF-8. */
export function textsOf(entries: Uint8Array): string[] | undefined {
  const bytes = Buffer.from(entries.buffer, entries.byteOffset, entries.length);
  const words = new Int32Array(entries.buffer, entries.byteOffset, entries.length >> 2);
  // Cutting one string into many is several times quicker than decoding each.
  const whole = bytes.toString('latin1');
  const texts: string[] = [];
  for (let start = ENTRY_HEAD; start < bytes.length;) {
    const length = words[(start >> 2) - 1];
    const next = start + (length & ~7) + 8;
    let bits = 0;
    for (let word = start >> 2; word < next >> 2; word++) bits |= words[word];
    if ((bits & 0x80808080) === 0) texts.push(whole.slice(start, start + length));
    else if (!isUtf8(bytes.subarray(start, start + length))) return undefined;
    else texts.push(bytes.toString('utf8', start, start + length));
    start = next + ENTRY_HEAD;
  }
  return texts;
}
