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
  const slotOf = slotsOf(slotting.codes.subarray(from, from + order.length), slotting.slotOfCode);
  const { order: sorted, starts } = bucketByCode(slotOf, slots.length, order);
  return slots.map((_, slot) => sorted.subarray(starts[slot], starts[slot + 1]));
}

function slotsOf(codes: Int32Array, slotOfCode: Int32Array): Int32Array {
  const slots = allocateIntegers(codes.length);
  for (let event = 0; event < codes.length; event++) slots[event] = slotOfCode[codes[event] + 1];
  return slots;
}
