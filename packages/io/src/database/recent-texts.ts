import { LONGEST_INLINE_TEXT } from './vector-layout.js';

const SLOT_BITS = 10;
/** A value's four words, its code, and the vector in which it was seen. */
const SLOT_WORDS = 6;

/**
 * The codes of texts seen lately, by the four words that stand for each in a vector. A category
 * then costs four comparisons a row, with no hashing of bytes and no call to follow a pointer.
 */
export class RecentTexts {
  readonly #slots = new Int32Array(SLOT_WORDS << SLOT_BITS).fill(-1);
  #vector = 0;

  /** In the next vector, the same address may hold another text. */
  forgetPointers(): void {
    this.#vector++;
  }

  /** −1 for a text that is not known. */
  find(words: Int32Array, row: number): number {
    const slots = this.#slots;
    const first = 4 * row;
    const slot = slotOf(words, first);
    const isSame =
      slots[slot] === words[first] &&
      slots[slot + 1] === words[first + 1] &&
      slots[slot + 2] === words[first + 2] &&
      slots[slot + 3] === words[first + 3] &&
      (slots[slot + 5] === this.#vector || words[first] <= LONGEST_INLINE_TEXT);
    return isSame ? slots[slot + 4] : -1;
  }

  keep(words: Int32Array, row: number, code: number): number {
    const slots = this.#slots;
    const slot = slotOf(words, 4 * row);
    for (let word = 0; word < 4; word++) slots[slot + word] = words[4 * row + word];
    slots[slot + 4] = code;
    slots[slot + 5] = this.#vector;
    return code;
  }
}

function slotOf(words: Int32Array, first: number): number {
  const mixed =
    Math.imul(words[first + 1], 0x9e3779b1) ^
    Math.imul(words[first + 2], 0x85ebca6b) ^
    words[first + 3];
  return SLOT_WORDS * (Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> (32 - SLOT_BITS));
}
