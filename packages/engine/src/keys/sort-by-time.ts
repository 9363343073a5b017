import { scratchOf, type Loop } from '../scratch.js';
import { bucketByCode, type Buckets } from './buckets.js';

const LONGEST_INSERTION = 24;

interface Buffers {
  readonly times: Float64Array;
  readonly order: Int32Array;
  readonly spare: Int32Array;
}

const scratchFor = scratchOf((length: number): Buffers => ({
  times: new Float64Array(length),
  order: new Int32Array(length),
  spare: new Int32Array(length),
}));

/**
 * Sorts positions by group and then time, keeping ties in order. Times must not be NaN.
 * Two counting sorts leave little for comparisons to mend, unless times are bunched together.
 */
export function sortByGroupAndTime(
  groups: Int32Array,
  groupCount: number,
  times: Float64Array,
): Buckets {
  if (isRising(times)) return bucketByCode(groups, groupCount);
  const { length } = times;
  const scratch = scratchFor(length);
  const { order, spare } = scratch.buffers;
  scratch.buffers.times.set(times);
  scratch.bind(sliceTimes)(length);
  const rough = bucketByCode(spare.subarray(0, length), length).order;
  const buckets = bucketByCode(groups, groupCount, rough);
  const { starts } = buckets;
  const sort = scratch.bind(mergeSort);
  order.set(buckets.order);
  for (let group = 0; group < groupCount; group++) sort(starts[group], starts[group + 1]);
  buckets.order.set(order.subarray(0, buckets.order.length));
  return buckets;
}

function isRising(times: Float64Array): boolean {
  for (let index = 1; index < times.length; index++) {
    if (times[index] < times[index - 1]) return false;
  }
  return true;
}

/** Leaves in `spare`, for each time, which of as many equal slices of their finite range holds it. */
const sliceTimes: Loop<Buffers, (length: number) => void> =
  ({ times, spare }) =>
  (length) => {
    let least = Infinity;
    let most = -Infinity;
    for (let index = 0; index < length; index++) {
      const time = times[index];
      if (time < least && time > -Infinity) least = time;
      if (time > most && time < Infinity) most = time;
    }
    const last = length - 1;
    const scale = last / (most - least);
    for (let index = 0; index < length; index++) {
      const slice = (times[index] - least) * scale;
      spare[index] = slice >= last ? last : slice > 0 ? slice : 0;
    }
  };

/** Sorts a range of `order`, in linear time where it is nearly sorted. */
const mergeSort: Loop<Buffers, (from: number, to: number) => void> = ({ times, order, spare }) => {
  const insert = (from: number, to: number): void => {
    for (let next = from + 1; next < to; next++) {
      const position = order[next];
      const time = times[position];
      let target = next;
      for (; target > from && times[order[target - 1]] > time; target--) {
        order[target] = order[target - 1];
      }
      order[target] = position;
    }
  };
  const sort = (from: number, to: number): void => {
    if (to - from <= LONGEST_INSERTION) return insert(from, to);
    const middle = (from + to) >>> 1;
    sort(from, middle);
    sort(middle, to);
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
  };
  return sort;
};
