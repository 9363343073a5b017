import { allocateIntegers, copyIntegers } from '../columns/allocate.js';
import { withPool } from '../loops/pool.js';
import type { Buckets } from './buckets.js';
import { sortByGroupAndTime } from './sort-by-time.js';

/**
 * Sorts by group and time rows that lie in slices of time, one after another. `slices` has their
 * starts and the end. Each is sorted on its own, in cache.
 */
export function sortSlices(
  groups: Int32Array,
  groupCount: number,
  times: Float64Array,
  slices: Int32Array,
): Buckets {
  const sliceCount = slices.length - 1;
  if (sliceCount === 1) return sortByGroupAndTime(groups, groupCount, times);
  const starts = startsOfGroups(groups, groupCount);
  const cursors = copyIntegers(starts, groupCount);
  const order = allocateIntegers(groups.length);
  const addSlice = (from: number, to: number): void => {
    const own = groups.subarray(from, to);
    const sorted = sortByGroupAndTime(own, groupCount, times.subarray(from, to)).order;
    for (let index = 0; index < sorted.length; index++) {
      order[cursors[own[sorted[index]]]++] = from + sorted[index];
    }
  };
  for (let slice = 0; slice < sliceCount; slice++) {
    withPool(() => addSlice(slices[slice], slices[slice + 1]));
  }
  return { order, starts };
}

function startsOfGroups(groups: Int32Array, groupCount: number): Int32Array {
  const starts = allocateIntegers(groupCount + 1);
  for (let row = 0; row < groups.length; row++) starts[groups[row] + 1]++;
  for (let group = 0; group < groupCount; group++) starts[group + 1] += starts[group];
  return starts;
}
