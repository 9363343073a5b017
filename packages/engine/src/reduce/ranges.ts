/**
 * The events that queries ask about. Events are sorted by group and time and so are the queries;
 * the i-th query is `queries[i]`, and asks about the events in `[from[i], to[i])`.
 */
export interface Ranges {
  readonly queries: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly reveal?: Reveal;
}

/** Hides events until they are known: the i-th query sees only `order[0]` up to `order[upTo[i]]`. */
export interface Reveal {
  readonly order: Int32Array;
  readonly upTo: Int32Array;
}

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
      while (cursor < end && times[cursor] < bound) cursor++;
      positions[query] = cursor;
    }
  }
  return positions;
}

export function gatherFloats(values: Float64Array, order: Int32Array): Float64Array {
  const gathered = new Float64Array(order.length);
  for (let index = 0; index < order.length; index++) gathered[index] = values[order[index]];
  return gathered;
}

export function gatherIntegers(values: Int32Array, order: Int32Array): Int32Array {
  const gathered = new Int32Array(order.length);
  for (let index = 0; index < order.length; index++) gathered[index] = values[order[index]];
  return gathered;
}
