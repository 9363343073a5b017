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
