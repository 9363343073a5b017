import { allocateFloats } from '../columns/allocate.js';
import { takeFloats } from '../columns/take.js';
import { scratchOf, type Loop } from '../scratch.js';
import { LARGEST_WHOLE_BLOCK } from '../sizes.js';

interface Buffers {
  readonly values: Float64Array;
  readonly order: Int32Array;
  readonly gathered: Float64Array;
}

const scratchFor = scratchOf((length: number): Buffers => ({
  values: new Float64Array(length),
  order: new Int32Array(length),
  gathered: new Float64Array(length),
}));

const gather: Loop<Buffers, (count: number) => void> =
  ({ values, order, gathered }) =>
  (count) => {
    for (let index = 0; index < count; index++) gathered[index] = values[order[index]];
  };

export function gatherFloats(values: Float64Array, order: Int32Array): Float64Array {
  // Copying all of the values pays only where most of them are wanted, and they fit in cache.
  if (2 * order.length < values.length || values.length > LARGEST_WHOLE_BLOCK)
    return takeFloats(values, order);
  const scratch = scratchFor(values.length);
  scratch.buffers.values.set(values);
  scratch.buffers.order.set(order);
  scratch.bind(gather)(order.length);
  const gathered = allocateFloats(order.length);
  gathered.set(scratch.buffers.gathered.subarray(0, order.length));
  return gathered;
}
