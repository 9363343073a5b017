import { roomForIntegers } from '../columns/allocate.js';
import { loop, temporaryIntegers, type Temporary } from '../loops/call-loop.js';
import { bucketsOf, type Buckets } from './buckets.js';

const sortByTime = loop<
  [Int32Array, Int32Array, Temporary, Int32Array, Float64Array, number, number]
>('sortByTime', 2);

/** Sorts positions by group and then time, keeping ties in order. Times must not be NaN. */
export function sortByGroupAndTime(
  groups: Int32Array,
  groupCount: number,
  times: Float64Array,
): Buckets {
  const { length } = times;
  const [order, starts] = [roomForIntegers(length), roomForIntegers(groupCount + 2)];
  sortByTime(order, starts, temporaryIntegers(2 * length + 2), groups, times, length, groupCount);
  return bucketsOf(order, starts);
}
