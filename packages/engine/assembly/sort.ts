import { advance, float, integer, setFloat, setInteger } from './access';

const LONGEST_INSERTION = 24;

/**
 * A stable counting sort of positions by their codes, which leaves out the code −1. `within` has all
 * of the positions in their order so far, or is 0 for rising. `starts` has room for `codeCount + 2`.
 */
export function sortByCode(
  order: usize,
  starts: usize,
  codes: usize,
  within: usize,
  length: i32,
  codeCount: i32,
): void {
  // Code c is counted at c + 2, so that after placing, which advances c + 1, entry c is its start.
  memory.fill(starts, 0, (<usize>codeCount + 2) << 2);
  for (let position = 0; position < length; position++)
    advance(starts, integer(codes, position) + 2, 1);
  setInteger(starts, 1, 0);
  for (let entry = 2, sum = 0; entry < codeCount + 2; entry++) {
    sum += integer(starts, entry);
    setInteger(starts, entry, sum);
  }
  for (let index = 0; index < length; index++) {
    const position = within ? integer(within, index) : index;
    const code = integer(codes, position);
    if (code >= 0) setInteger(order, advance(starts, code + 1, 1), position);
  }
}

/**
 * Sorts positions by group and then time, keeping ties in order. Two counting sorts leave little for
 * comparisons to mend, unless times are bunched together. `spare` has room for `2 * length + 2`.
 */
export function sortByTime(
  order: usize,
  starts: usize,
  spare: usize,
  groups: usize,
  times: usize,
  length: i32,
  groupCount: i32,
): void {
  if (isRising(times, length)) return sortByCode(order, starts, groups, 0, length, groupCount);
  sliceTimes(order, times, length);
  sortByCode(spare, spare + ((<usize>length) << 2), order, 0, length, length);
  sortByCode(order, starts, groups, spare, length, groupCount);
  for (let group = 0; group < groupCount; group++) {
    mergeSort(order, spare, times, integer(starts, group), integer(starts, group + 1));
  }
}

function isRising(times: usize, length: i32): bool {
  for (let index = 1; index < length; index++) {
    if (float(times, index) < float(times, index - 1)) return false;
  }
  return true;
}

/** For each time, which of as many equal slices of their finite range holds it. */
function sliceTimes(slices: usize, times: usize, length: i32): void {
  let least: f64 = Infinity;
  let most: f64 = -Infinity;
  for (let index = 0; index < length; index++) {
    const time = float(times, index);
    if (time < least && time > -Infinity) least = time;
    if (time > most && time < Infinity) most = time;
  }
  const last = <f64>(length - 1);
  const scale = last / (most - least);
  for (let index = 0; index < length; index++) {
    const time = float(times, index);
    const slice = time > most ? last : time > least ? (time - least) * scale : 0;
    setInteger(slices, index, slice < last ? <i32>slice : length - 1);
  }
}

/** Sorts a range of `order`, in linear time where it is nearly sorted. */
function mergeSort(order: usize, spare: usize, times: usize, from: i32, to: i32): void {
  if (to - from <= LONGEST_INSERTION) return insertionSort(order, times, from, to);
  const middle = (from + to) >>> 1;
  mergeSort(order, spare, times, from, middle);
  mergeSort(order, spare, times, middle, to);
  // Only the left half's tail that is later than the right half's head has to move.
  const head = float(times, integer(order, middle));
  let target = middle;
  while (target > from && float(times, integer(order, target - 1)) > head) {
    target--;
    setInteger(spare, target, integer(order, target));
  }
  for (let left = target, right = middle; left < middle; target++) {
    const takesRight =
      right < to && float(times, integer(order, right)) < float(times, integer(spare, left));
    setInteger(order, target, takesRight ? integer(order, right++) : integer(spare, left++));
  }
}

function insertionSort(order: usize, times: usize, from: i32, to: i32): void {
  for (let next = from + 1; next < to; next++) {
    const position = integer(order, next);
    const time = float(times, position);
    let target = next;
    for (; target > from && float(times, integer(order, target - 1)) > time; target--) {
      setInteger(order, target, integer(order, target - 1));
    }
    setInteger(order, target, position);
  }
}

/**
 * Ranks values that `order` sorts, and gives the number of ranks. Equal ones share a rank unless
 * `isApart`. So may two groups where they meet, which no range within one group can tell.
 */
export function assignRanks(
  rankOf: usize,
  valueOf: usize,
  values: usize,
  order: usize,
  length: i32,
  isApart: i32,
): i32 {
  let rank = -1;
  let previous: f64 = NaN;
  for (let index = 0; index < length; index++) {
    const value = float(values, integer(order, index));
    rank += (1 - ((<i32>(value >= previous)) & (<i32>(value <= previous)))) | isApart;
    setFloat(valueOf, rank, value);
    setInteger(rankOf, integer(order, index), rank);
    previous = value;
  }
  return rank + 1;
}
