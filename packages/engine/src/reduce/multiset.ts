import { allocateFloats, allocateIntegers } from '../columns/allocate.js';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';

/** The values of a changing set of events, for aggregates that no small state can merge. */
export interface Multiset {
  /** Only events with a value are added, and only added ones removed. */
  add(event: number, value: number): void;
  remove(event: number, value: number): void;
  /** The aggregate of the `size` values held. */
  read(size: number): number;
}

/** Within a group, equal values share a rank and ranks rise with values. */
export interface Ranks {
  readonly rankOf: Int32Array;
  readonly valueOf: Float64Array;
}

export function rankValues(values: Float64Array, groups: Int32Array, groupCount: number): Ranks {
  const sortable = allocateFloats(values.length);
  for (let event = 0; event < values.length; event++) {
    const value = values[event];
    sortable[event] = value === value ? value : Infinity;
  }
  const { order, starts } = sortByGroupAndTime(groups, groupCount, sortable);
  const rankOf = allocateIntegers(values.length);
  const valueOf = allocateFloats(values.length);
  let rankCount = 0;
  for (let group = 0; group < groupCount; group++) {
    let previous = NaN;
    for (let index = starts[group]; index < starts[group + 1]; index++) {
      const value = sortable[order[index]];
      if (value !== previous) valueOf[rankCount++] = previous = value;
      rankOf[order[index]] = rankCount - 1;
    }
  }
  return { rankOf, valueOf: valueOf.subarray(0, rankCount) };
}
