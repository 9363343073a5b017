import { bucketByCode } from './buckets.js';
import type { Buckets } from './buckets.js';

const LONGEST_INSERTION = 24;

/**
 * Sorts positions by group and then time, keeping ties in order. Times must not be NaN.
 * Two counting sorts leave little for comparisons to mend, unless times are bunched together.
 */
export function sortByGroupAndTime(
  groups: Int32Array,
  groupCount: number,
  times: Float64Array,
): Buckets {
  const rough = isRising(times) ? undefined : bucketByCode(timeSlices(times), times.length).order;
  const buckets = bucketByCode(groups, groupCount, rough);
  if (!rough) return buckets;
  const { order, starts } = buckets;
  for (let group = 0; group < groupCount; group++) {
    mergeSort(order, times, starts[group], starts[group + 1], rough);
  }
  return buckets;
}

function isRising(times: Float64Array): boolean {
  for (let index = 1; index < times.length; index++) {
    if (times[index] < times[index - 1]) return false;
  }
  return true;
}

/** For each time, which of as many equal slices of their finite range holds it. */
function timeSlices(times: Float64Array): Int32Array {
  let least = Infinity;
  let most = -Infinity;
  for (let index = 0; index < times.length; index++) {
    const time = times[index];
    if (time < least && time > -Infinity) least = time;
    if (time > most && time < Infinity) most = time;
  }
  const last = times.length - 1;
  const scale = last / (most - least);
  const slices = new Int32Array(times.length);
  for (let index = 0; index < times.length; index++) {
    const slice = (times[index] - least) * scale;
    slices[index] = slice >= last ? last : slice > 0 ? slice : 0;
  }
  return slices;
}

function mergeSort(
  order: Int32Array,
  times: Float64Array,
  from: number,
  to: number,
  spare: Int32Array,
): void {
  if (to - from <= LONGEST_INSERTION) return insertionSort(order, times, from, to);
  const middle = (from + to) >>> 1;
  mergeSort(order, times, from, middle, spare);
  mergeSort(order, times, middle, to, spare);
  // Only the left half's tail that is later than the right half's head has to move.
  const head = times[order[middle]];
  let target = middle;
  while (target > from && times[order[target - 1]] > head) {
    target--;
    spare[target] = order[target];
  }
  let right = middle;
  for (let left = target; left < middle; target++) {
    const takesRight = right < to && times[order[right]] < times[spare[left]];
    order[target] = takesRight ? order[right++] : spare[left++];
  }
}

function insertionSort(order: Int32Array, times: Float64Array, from: number, to: number): void {
  for (let next = from + 1; next < to; next++) {
    const position = order[next];
    const time = times[position];
    let target = next;
    for (; target > from && times[order[target - 1]] > time; target--) {
      order[target] = order[target - 1];
    }
    order[target] = position;
  }
}
