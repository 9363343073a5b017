// What is done to whole arrays of a block.
import { roomForFloats, roomForIntegers } from '../columns/allocate.js';
import { takeFloats, takeIntegers } from '../columns/take.js';
import { loop } from '../loops/call-loop.js';
import { pool } from '../loops/pool.js';

const floatsAt = loop<[Float64Array, Float64Array, Int32Array, number]>('gatherFloats', 1);
const integersAt = loop<[Int32Array, Int32Array, Int32Array, number]>('gatherIntegers', 1);
const shiftFloats = loop<[Float64Array, Float64Array, number, number, number, number]>(
  'shiftFloats',
  1,
);

/** Values outside the pool are not copied in for this, since few of them may be wanted. */
export function gatherFloats(values: Float64Array, order: Int32Array): Float64Array {
  if (values.buffer !== pool().buffer) return takeFloats(values, order);
  const gathered = roomForFloats(order.length);
  floatsAt(gathered, values, order, order.length);
  return gathered;
}

export function gatherIntegers(values: Int32Array, order: Int32Array): Int32Array {
  if (values.buffer !== pool().buffer) return takeIntegers(values, order);
  const gathered = roomForIntegers(order.length);
  integersAt(gathered, values, order, order.length);
  return gathered;
}

/** Each value times `factor` plus `offset`. A null becomes infinite, so that it sorts last, or `forNull`. */
export function shifted(
  values: Float64Array,
  { factor = 1, offset = 0, forNull = Infinity } = {},
): Float64Array {
  const results = roomForFloats(values.length);
  shiftFloats(results, values, values.length, factor, offset, forNull);
  return results;
}
