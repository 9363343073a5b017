/**
 * For each query, the first of its group's events with a time at or after its bound. One cursor
 * walks through each group. It can walk back, because the start of a month's window sometimes does.
 */
export function locateBounds(
  times: Float64Array,
  eventStarts: Int32Array,
  bounds: Float64Array,
  queryStarts: Int32Array,
  positions: Int32Array,
): Int32Array {
  for (let group = 0; group + 1 < queryStarts.length; group++) {
    const first = eventStarts[group];
    const end = eventStarts[group + 1];
    let cursor = first;
    for (let query = queryStarts[group]; query < queryStarts[group + 1]; query++) {
      const bound = bounds[query];
      while (cursor > first && times[cursor - 1] >= bound) cursor--;
      // Few events lie between two bounds, and counting those among the next four takes no branch.
      if (cursor + 4 <= times.length) {
        const left = end - cursor;
        cursor +=
          (+(times[cursor] < bound) & +(left > 0)) +
          (+(times[cursor + 1] < bound) & +(left > 1)) +
          (+(times[cursor + 2] < bound) & +(left > 2)) +
          (+(times[cursor + 3] < bound) & +(left > 3));
      }
      while (cursor < end && times[cursor] < bound) cursor++;
      positions[query] = cursor;
    }
  }
  return positions;
}
