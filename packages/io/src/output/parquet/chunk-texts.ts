// The dictionary of one chunk, from that of its whole column.
import { ROW_GROUP_ROWS, type StoredTexts } from './stored-columns.js';

const used = new Int32Array(ROW_GROUP_ROWS);
/** For each of a column's codes, its code in the chunk plus one. Between calls, all are zero. */
let ownCodes = new Int32Array(0);

/**
 * Writes codes that count from 0 for the rows with a text, and clears the bits of the others in
 * `present`. `used` has the column's code of each, and lasts until the next call.
 */
export function renumber(
  codes: Int32Array,
  codeCount: number,
  target: Int32Array,
  present: Uint8Array,
): { count: number; used: Int32Array } {
  if (ownCodes.length < codeCount) ownCodes = new Int32Array(codeCount);
  const own = ownCodes;
  let count = 0;
  let usedCount = 0;
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (code < 0) {
      present[row >> 3] &= ~(1 << (row & 7));
      continue;
    }
    // Whether a text is new cannot be predicted, so no branch depends on it.
    const isNew = +(own[code] === 0);
    used[usedCount] = code;
    usedCount += isNew;
    target[count++] = (own[code] |= usedCount & -isNew) - 1;
  }
  for (let index = 0; index < usedCount; index++) own[used[index]] = 0;
  return { count, used: used.subarray(0, usedCount) };
}

export function sizeOfTexts(codes: Int32Array, starts: Int32Array): number {
  let size = 0;
  for (let index = 0; index < codes.length; index++) {
    size += starts[codes[index] + 1] - starts[codes[index]];
  }
  return size;
}

/** Copies whole words, and so up to three bytes too many. */
export function copyTexts(
  codes: Int32Array,
  { bytes, starts }: StoredTexts,
  target: DataView,
): void {
  const source = new DataView(bytes.buffer, bytes.byteOffset);
  for (let index = 0, place = 0; index < codes.length; index++) {
    const start = starts[codes[index]];
    const size = starts[codes[index] + 1] - start;
    for (let at = 0; at < size; at += 4) {
      target.setInt32(place + at, source.getInt32(start + at, true), true);
    }
    place += size;
  }
}
