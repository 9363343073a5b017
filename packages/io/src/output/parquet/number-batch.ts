// One row group of one column of numbers at a time. Each function goes on from the one before.
import { isFarInstant, microsOfInstant, storedDay } from '@featureloom/core/internal';
import type { NumberType } from '@featureloom/engine/internal';
import { WORD } from '../../database/vector-layout.js';

/** So that a row group's dictionary codes fit in two bytes. */
export const ROW_GROUP_ROWS = 1 << 16;

// V8 compiles loops over constant arrays to far fewer instructions, which pays for the copying.
const floats = new Float64Array(ROW_GROUP_ROWS);
const words = new Int32Array(floats.buffer);
const integers = new BigInt64Array(floats.buffer);
const shorts = new Uint16Array(floats.buffer);
const bytes = new Uint8Array(floats.buffer);
const presentBits = new Uint8Array(ROW_GROUP_ROWS / 8);

export interface NumberBatch {
  /** Of the values that are not null. */
  readonly count: number;
  readonly least: number;
  readonly greatest: number;
}

/** Takes in the values that are not null, and sets their rows' bits in `present`. */
export function loadNumbers(values: Float64Array, present?: Uint8Array): NumberBatch {
  floats.set(values);
  const count = dropNulls(values.length);
  present?.set(presentBits);
  return boundsOf(count);
}

/** Writing every value and advancing only past kept ones avoids a branch that cannot be predicted. */
function dropNulls(rowCount: number): number {
  let count = 0;
  for (let row = 0, bits = 0; row < rowCount; row++) {
    // Adding zero turns −0 into 0.
    const value = floats[row] + 0;
    const isPresent = +(value <= Infinity);
    floats[count] = value;
    count += isPresent;
    bits = (bits >> 1) | (isPresent << 7);
    presentBits[row >> 3] = bits >> (~row & 7);
  }
  return count;
}

function boundsOf(count: number): NumberBatch {
  let least = Infinity;
  let greatest = -Infinity;
  for (let index = 0; index < count; index++) {
    const value = floats[index];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return { count, least, greatest };
}

/** The loaded values in their physical type. The bytes last until the next load. */
export function plainBytes(type: NumberType, count: number): Uint8Array {
  if (type === 'boolean') return packBooleans(count);
  if (type === 'date') {
    for (let index = 0; index < count; index++) words[index] = storedDay(floats[index]);
    return bytes.subarray(0, count * 4);
  }
  if (type !== 'float') widenIntegers(count);
  return bytes.subarray(0, count * 8);
}

function packBooleans(count: number): Uint8Array {
  const bits = new Uint8Array(Math.ceil(count / 8));
  for (let index = 0; index < count; index++) bits[index >> 3] |= floats[index] << (index & 7);
  return bits;
}

function widenIntegers(count: number): void {
  for (let index = 0; index < count; index++) {
    const value = floats[index];
    words[2 * index] = value;
    words[2 * index + 1] = Math.floor(value / WORD);
    if (isFarInstant(value)) integers[index] = microsOfInstant(value);
  }
}

/** How far each loaded integer lies above the least, in so many bytes. */
export function distanceBytes({ count, least }: NumberBatch, width: 1 | 2): Uint8Array {
  (width === 1 ? narrowToBytes : narrowToShorts)(count, least);
  return bytes.subarray(0, count * width);
}

function narrowToBytes(count: number, least: number): void {
  for (let index = 0; index < count; index++) bytes[index] = floats[index] - least;
}

function narrowToShorts(count: number, least: number): void {
  for (let index = 0; index < count; index++) shorts[index] = floats[index] - least;
}
