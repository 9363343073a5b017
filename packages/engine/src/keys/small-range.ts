import { allocateIntegers } from '../columns/allocate.js';
import { BATCH_ROWS, batchesOf } from '../columns/batches.js';
import { extentOf } from '../columns/extent.js';

/** Equal keys have equal codes, in `[0, count)`. Some codes may be unused. */
export interface KeyCodes {
  readonly codes: Int32Array;
  readonly count: number;
}

const batch = new Float64Array(BATCH_ROWS);
const batchCodes = new Int32Array(BATCH_ROWS);

/**
 * Whole numbers that lie close together, as ids mostly do, are their own codes. This gives those of
 * several columns end to end, or nothing for other numbers. Null gets the last code, or none (−1).
 */
export function encodeSmallRange(
  parts: readonly Float64Array[],
  nulls: 'last' | 'none',
): KeyCodes | undefined {
  const length = parts.reduce((total, part) => total + part.length, 0);
  const { least, most } = extentOf(...parts);
  const lastCode = least <= most ? most - least + 1 : 0;
  if (!(lastCode <= length + 1024) || (lastCode > 0 && !Number.isInteger(least))) return undefined;
  const codes = allocateIntegers(length);
  let offset = 0;
  for (const values of parts.flatMap(batchesOf)) {
    if (!encodeBatch(values, least, nulls === 'last' ? lastCode : -1)) return undefined;
    codes.set(batchCodes.subarray(0, values.length), offset);
    offset += values.length;
  }
  return { codes, count: lastCode + 1 };
}

/** Fills `batchCodes`, unless a value is not whole. */
function encodeBatch(values: Float64Array, least: number, nullCode: number): boolean {
  const { length } = values;
  batch.set(values);
  for (let row = 0; row < length; row++) {
    const value = batch[row];
    const code = (value - least) | 0;
    if (code + least === value) batchCodes[row] = code;
    else if (value !== value) batchCodes[row] = nullCode;
    else return false;
  }
  return true;
}
