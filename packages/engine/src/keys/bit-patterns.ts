import { allocateIntegers } from '../columns/allocate.js';

const FIRST_CAPACITY = 1 << 10;

export interface Distinct {
  /** For each row, its value's position in `firstRows`, or −1 for a skipped row. */
  readonly codes: Int32Array;
  readonly firstRows: readonly number[];
}

function hashOf(low: number, high: number): number {
  const mixed = Math.imul(low ^ Math.imul(high ^ (high >>> 16), 0x85ebca6b), 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** Numbers 64-bit patterns in order of appearance. `words` holds two for each row. */
export function distinctPatterns(words: Int32Array, skipped?: Uint8Array): Distinct {
  const codes = allocateIntegers(words.length / 2);
  const firstRows: number[] = [];
  // A slot is (low, high, code + 1), side by side so that a probe reads one cache line.
  let slots: Int32Array = new Int32Array(FIRST_CAPACITY * 3);
  let mask = FIRST_CAPACITY - 1;
  for (let row = 0; row < codes.length; row++) {
    if (skipped !== undefined && skipped[row] === 1) {
      codes[row] = -1;
      continue;
    }
    const low = words[2 * row];
    const high = words[2 * row + 1];
    const at = findSlot(slots, mask, low, high);
    if (slots[at + 2] === 0) {
      slots[at] = low;
      slots[at + 1] = high;
      slots[at + 2] = firstRows.push(row);
    }
    codes[row] = slots[at + 2] - 1;
    if (firstRows.length * 2 > mask) {
      mask = mask * 4 + 3;
      slots = rehash(slots, mask);
    }
  }
  return { codes, firstRows };
}

function findSlot(slots: Int32Array, mask: number, low: number, high: number): number {
  for (let slot = hashOf(low, high) & mask; ; slot = (slot + 1) & mask) {
    const at = slot * 3;
    if ((slots[at] === low && slots[at + 1] === high) || slots[at + 2] === 0) return at;
  }
}

function rehash(old: Int32Array, mask: number): Int32Array {
  const slots = new Int32Array((mask + 1) * 3);
  for (let from = 0; from < old.length; from += 3) {
    if (old[from + 2] === 0) continue;
    const to = findSlot(slots, mask, old[from], old[from + 1]);
    slots[to] = old[from];
    slots[to + 1] = old[from + 1];
    slots[to + 2] = old[from + 2];
  }
  return slots;
}
