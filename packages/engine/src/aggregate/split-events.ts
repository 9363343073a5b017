import { allocateIntegers } from '../columns/allocate.js';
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
  const slotOf = allocateIntegers(order.length);
  for (let event = 0; event < slotOf.length; event++) {
    slotOf[event] = slotOfCode[codes[from + event] + 1];
  }
  const { order: sorted, starts } = bucketByCode(slotOf, slots.length, order);
  return slots.map((_, slot) => sorted.subarray(starts[slot], starts[slot + 1]));
}
