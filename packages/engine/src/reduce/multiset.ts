import { allocateFloats, allocateIntegers } from '../columns/allocate.js';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';
import { scratchOf, type Loop, type Scratch } from '../scratch.js';

/** The values of a changing set of events, for aggregates that no small state can merge. */
export interface Multiset {
  /** Adds those events in `[from, to)` that have a visible value, and gives their number. */
  add(from: number, to: number): number;
  /** The same for events that were added. */
  remove(from: number, to: number): number;
  /** Puts the aggregate of the `size` values held into `results[row]`. */
  answer(row: number, size: number): void;
}

/** Within a group, ranks rise with values. */
export interface Ranks {
  readonly rankOf: Int32Array;
  readonly valueOf: Float64Array;
}

/** What the one multiset in use, and the loop that slides it, work in. */
export interface Buffers extends Ranks, Record<'queries' | 'from' | 'to' | 'counts', Int32Array> {
  /** The events' values. A hidden event has none, until it is revealed. */
  readonly visible: Float64Array;
  readonly results: Float64Array;
}

export type MultisetSpace = Scratch<Buffers>;
/** Gives the function that empties a multiset and hands it out. */
export type MultisetLoop<Settings extends unknown[] = []> = Loop<
  Buffers,
  (...settings: Settings) => Multiset
>;

export const spaceFor = scratchOf((queryCount: number, eventCount: number): Buffers => ({
  queries: new Int32Array(queryCount),
  from: new Int32Array(queryCount),
  to: new Int32Array(queryCount),
  results: new Float64Array(queryCount),
  visible: new Float64Array(eventCount),
  rankOf: new Int32Array(eventCount),
  valueOf: new Float64Array(eventCount),
  counts: new Int32Array(eventCount),
}));

/** Equal values share a rank, or each has its own. Nulls come last. */
export type Ties = 'shared' | 'apart';

export function rankValues(
  values: Float64Array,
  { groups, groupCount }: { readonly groups: Int32Array; readonly groupCount: number },
  ties: Ties,
): Ranks {
  const sortable = withoutNulls(values);
  const { order } = sortByGroupAndTime(groups, groupCount, sortable);
  const ranks = { rankOf: allocateIntegers(values.length), valueOf: allocateFloats(values.length) };
  const rankCount = assignRanks(sortable, order, ranks, +(ties === 'apart'));
  return { rankOf: ranks.rankOf, valueOf: ranks.valueOf.subarray(0, rankCount) };
}

function withoutNulls(values: Float64Array): Float64Array {
  const sortable = allocateFloats(values.length);
  for (let event = 0; event < values.length; event++) {
    const value = values[event];
    sortable[event] = value === value ? value : Infinity;
  }
  return sortable;
}

/** Two groups may share the rank at which they meet, which no range of one group can tell. */
function assignRanks(
  values: Float64Array,
  order: Int32Array,
  { rankOf, valueOf }: Ranks,
  isApart: number,
): number {
  let rank = -1;
  let previous = NaN;
  for (let index = 0; index < order.length; index++) {
    const value = values[order[index]];
    rank += +(value !== previous) | isApart;
    valueOf[rank] = previous = value;
    rankOf[order[index]] = rank;
  }
  return rank + 1;
}
