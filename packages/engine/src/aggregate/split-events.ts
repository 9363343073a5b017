import { takeIntegers } from '../columns/take.js';
import { bucketByCode } from '../keys/buckets.js';
import type { Split } from './job.js';

/** The events of each slot, in the given order. `from` is where they start in the job. */
export function splitEvents(
  { slotting, slots }: Split,
  order: Int32Array,
  from: number,
): Int32Array[] {
  if (!slotting) return [order];
  const { codes, slotOfCode } = slotting;
  const ownCodes = codes.subarray(from, from + order.length);
  const slotOf = takeIntegers(slotOfCode.subarray(1), ownCodes, slotOfCode[0]);
  const { order: sorted, starts } = bucketByCode(slotOf, slots.length, order);
  return slots.map((_, slot) => sorted.subarray(starts[slot], starts[slot + 1]));
}
