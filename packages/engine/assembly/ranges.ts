// Rows are sorted by group and time. Those of group g are from `starts[g]` up to `starts[g + 1]`.
import { float, integer, setFloat, setInteger } from './access';

/** The starts of the groups, from each sorted event's group. */
export function findStarts(starts: usize, groups: usize, count: i32, groupCount: i32): void {
  memory.fill(starts, 0, (<usize>groupCount + 1) << 2);
  for (let event = 0; event < count; event++) {
    setInteger(starts, integer(groups, event) + 1, event + 1);
  }
  // A group without events ends where the one before it does.
  for (let group = 1, end = 0; group <= groupCount; group++) {
    end = max(end, integer(starts, group));
    setInteger(starts, group, end);
  }
}

/**
 * For each query, the first of its group's events with a time at or after its bound. One cursor
 * walks through each group. It can walk back, because the start of a month's window sometimes does.
 */
export function locateBounds(
  positions: usize,
  times: usize,
  eventStarts: usize,
  bounds: usize,
  queryStarts: usize,
  groupCount: i32,
): void {
  for (let group = 0; group < groupCount; group++) {
    const first = integer(eventStarts, group);
    const end = integer(eventStarts, group + 1);
    let cursor = first;
    let previous: f64 = -Infinity;
    for (
      let query = integer(queryStarts, group);
      query < integer(queryStarts, group + 1);
      query++
    ) {
      const bound = float(bounds, query);
      if (!(bound >= previous))
        while (cursor > first && float(times, cursor - 1) >= bound) cursor--;
      previous = bound;
      // Few events lie between two bounds, and counting those among the next four takes no branch.
      for (let passed = 4; passed === 4; cursor += passed) {
        const at = times + ((<usize>cursor) << 3);
        const low = i64x2.bitmask(f64x2.lt(v128.load(at), f64x2.splat(bound)));
        const high = i64x2.bitmask(f64x2.lt(v128.load(at, 16), f64x2.splat(bound)));
        passed = min(ctz(~(low | (high << 2))), end - cursor);
      }
      setInteger(positions, query, cursor);
    }
  }
}

export function longestRange(from: usize, to: usize, count: i32): i32 {
  let longest = 0;
  for (let query = 0; query < count; query++) {
    longest = max(longest, integer(to, query) - integer(from, query));
  }
  return longest;
}

/** Each row's frame of `size` rows, which ends `shift` rows before it. */
export function countRows(
  from: usize,
  to: usize,
  starts: usize,
  groupCount: i32,
  size: i32,
  shift: i32,
): void {
  for (let group = 0; group < groupCount; group++) {
    const first = integer(starts, group);
    for (let row = first, end = integer(starts, group + 1); row < end; row++) {
      setInteger(to, row, max(first, row + 1 - shift));
      setInteger(from, row, max(first, row + 1 - shift - size));
    }
  }
}

/** The value `rows` later in each row's group, or NaN past its edge. */
export function fillOffset(
  target: usize,
  values: usize,
  order: usize,
  starts: usize,
  groupCount: i32,
  rows: i32,
): void {
  for (let group = 0; group < groupCount; group++) {
    const first = integer(starts, group);
    for (let row = first, end = integer(starts, group + 1); row < end; row++) {
      const isInside = <u32>(row + rows - first) < <u32>(end - first);
      setFloat(
        target,
        integer(order, row),
        isInside ? float(values, integer(order, row + rows)) : NaN,
      );
    }
  }
}

/** Turns each event's group into its last stretch that begins at or before it, with no branch on the times. */
export function searchStretches(
  places: usize,
  times: usize,
  beginnings: usize,
  starts: usize,
  count: i32,
): void {
  for (let event = 0; event < count; event++) {
    const time = float(times, event);
    let place = integer(starts, integer(places, event));
    for (let left = integer(starts, integer(places, event) + 1) - place; left > 1;) {
      const half = left >> 1;
      place += half & -(<i32>(float(beginnings, place + half) <= time));
      left -= half;
    }
    setInteger(places, event, place);
  }
}
