import { roomForIntegers } from '../columns/allocate.js';
import { loop } from '../loops/call-loop.js';

/** Positions grouped by code: those of code c are `order[starts[c]]` up to `order[starts[c + 1]]`. */
export interface Buckets {
  readonly order: Int32Array;
  readonly starts: Int32Array;
}

const sortByCode = loop<[Int32Array, Int32Array, Int32Array, Int32Array | 0, number, number]>(
  'sortByCode',
  2,
);

/**
 * A stable counting sort of positions by their codes, which leaves out the code −1. `within` gives
 * all of the positions in their order so far; without it, that order is rising.
 */
export function bucketByCode(codes: Int32Array, codeCount: number, within?: Int32Array): Buckets {
  const [order, starts] = [roomForIntegers(codes.length), roomForIntegers(codeCount + 2)];
  sortByCode(order, starts, codes, within ?? 0, codes.length, codeCount);
  return bucketsOf(order, starts);
}

/** Cuts off the room that a sort needed beyond its result. */
export function bucketsOf(order: Int32Array, starts: Int32Array): Buckets {
  return { order: order.subarray(0, starts.at(-2)), starts: starts.subarray(0, -1) };
}
