import { loop } from '../loops/call-loop.js';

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

const locate = loop<[Int32Array, Float64Array, Int32Array, Float64Array, Int32Array, number]>(
  'locateBounds',
  1,
);

/** For each query, the first of its group's events with a time at or after its bound. */
export function locateBounds(
  times: Float64Array,
  eventStarts: Int32Array,
  bounds: Float64Array,
  queryStarts: Int32Array,
  positions: Int32Array,
): Int32Array {
  locate(positions, times, eventStarts, bounds, queryStarts, queryStarts.length - 1);
  return positions;
}
