import { DistinctCount, Entropy, Mode } from './frequencies.js';
import type { Multiset, Ranks } from './multiset.js';
import { CountedPercentile, LONGEST_SORTED, SortedPercentile } from './percentiles.js';
import type { Ranges } from './ranges.js';

/** The values of sorted events, and their ranks, which are computed only if they are asked for. */
export interface HolisticInput {
  readonly values: Float64Array;
  ranks(): Ranks;
}

export interface HolisticAggregate {
  /** Over fewer values, the result is null. */
  readonly leastCount: number;
  open(input: HolisticInput, ranges: Ranges, p?: number): Multiset;
}

function longestRange({ from, to }: Ranges): number {
  let longest = 0;
  for (let query = 0; query < from.length; query++) {
    if (to[query] - from[query] > longest) longest = to[query] - from[query];
  }
  return longest;
}

const distinctCount: HolisticAggregate = {
  leastCount: 0,
  open: (input) => new DistinctCount(input.ranks()),
};

const percentile: HolisticAggregate = {
  leastCount: 1,
  open(input, ranges, p = 0.5) {
    if (longestRange(ranges) <= LONGEST_SORTED) return new SortedPercentile(p);
    return new CountedPercentile(input.ranks(), p);
  },
};

export const HOLISTIC_AGGREGATES = {
  countDistinct: distinctCount,
  approxCountDistinct: distinctCount,
  median: percentile,
  percentile,
  mode: { leastCount: 1, open: (input) => new Mode(input.ranks()) },
  entropy: { leastCount: 1, open: (input) => new Entropy(input.ranks()) },
} satisfies Record<string, HolisticAggregate>;

export type HolisticName = keyof typeof HOLISTIC_AGGREGATES;
