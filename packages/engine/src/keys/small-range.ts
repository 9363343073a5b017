import { allocateIntegers, roomForIntegers } from '../columns/allocate.js';
import { BATCH_ROWS, batchesOf } from '../columns/batches.js';
import { extentOf } from '../columns/extent.js';
import { loop } from '../loops/call-loop.js';
import { withPool } from '../loops/pool.js';

/** Equal keys have equal codes, in `[0, count)`. Some codes may be unused. */
export interface KeyCodes {
  readonly codes: Int32Array;
  readonly count: number;
}

const encodeDistances = loop<[Int32Array, Float64Array, number, number, number]>(
  'encodeDistances',
  1,
);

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
  const nullCode = nulls === 'last' ? lastCode : -1;
  let offset = 0;
  withPool(() => {
    const batch = roomForIntegers(BATCH_ROWS);
    for (const values of parts.flatMap(batchesOf)) {
      if (!encodeDistances(batch, values, values.length, least, nullCode)) return;
      codes.set(batch.subarray(0, values.length), offset);
      offset += values.length;
    }
  });
  return offset === length ? { codes, count: lastCode + 1 } : undefined;
}
