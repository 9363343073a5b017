import { Entropy, Mode, distinctCount, multisetOf } from './frequencies.js';
import type { Multiset, MultisetSpace, Ranks, Ties } from './multiset.js';
import { LONGEST_SORTED, rankedPercentile, sortedPercentile } from './percentiles.js';
import type { Ranges } from './ranges.js';

/** What a multiset is opened on. */
export interface HolisticInput {
  readonly space: MultisetSpace;
  readonly ranges: Ranges;
  readonly p?: number;
  /** Ranks the events' values, and puts the ranks into the space. */
  readonly rank: (ties: Ties) => Ranks;
}

export interface HolisticAggregate {
  /** Over fewer values, the result is null. */
  readonly leastCount: number;
  open(input: HolisticInput): Multiset;
}

function longestRange({ from, to }: Ranges): number {
  let longest = 0;
  for (let query = 0; query < from.length; query++) {
    if (to[query] - from[query] > longest) longest = to[query] - from[query];
  }
  return longest;
}

const countDistinct: HolisticAggregate = {
  leastCount: 0,
  open: ({ space, rank }) => space.bind(distinctCount)(rank('shared').valueOf.length),
};

const percentile: HolisticAggregate = {
  leastCount: 1,
  open: ({ space, ranges, rank, p = 0.5 }) =>
    longestRange(ranges) <= LONGEST_SORTED
      ? space.bind(sortedPercentile)(p)
      : space.bind(rankedPercentile)(p, rank('apart').valueOf.length),
};

function ofFrequencies(Kind: typeof Mode | typeof Entropy): HolisticAggregate {
  return {
    leastCount: 1,
    open: ({ space, rank }) => multisetOf(new Kind(rank('shared')), space.buffers),
  };
}

export const HOLISTIC_AGGREGATES = {
  countDistinct,
  approxCountDistinct: countDistinct,
  median: percentile,
  percentile,
  mode: ofFrequencies(Mode),
  entropy: ofFrequencies(Entropy),
} satisfies Record<string, HolisticAggregate>;

export type HolisticName = keyof typeof HOLISTIC_AGGREGATES;
