import { loop } from '../loops/call-loop.js';
import type { MultisetKind } from './multiset.js';
import type { Ranges } from './ranges.js';

/** Up to this many values, keeping them in order is quicker than ranking them. */
const LONGEST_SORTED = 32;

/** An aggregate that no small state can merge, and that a multiset of the values answers. */
export interface HolisticAggregate {
  /** Over fewer values, the result is null. */
  readonly leastCount: number;
  multisetFor(ranges: Ranges): MultisetKind;
}

const longestRange = loop<[from: Int32Array, to: Int32Array, count: number]>('longestRange', 0);

const countDistinct: HolisticAggregate = { leastCount: 0, multisetFor: () => 'distinct' };

const percentile: HolisticAggregate = {
  leastCount: 1,
  multisetFor: ({ from, to }) =>
    longestRange(from, to, from.length) <= LONGEST_SORTED ? 'sorted' : 'ranked',
};

export const HOLISTIC_AGGREGATES = {
  countDistinct,
  approxCountDistinct: countDistinct,
  median: percentile,
  percentile,
  mode: { leastCount: 1, multisetFor: () => 'mode' },
  entropy: { leastCount: 1, multisetFor: () => 'entropy' },
} satisfies Record<string, HolisticAggregate>;

export type HolisticName = keyof typeof HOLISTIC_AGGREGATES;
