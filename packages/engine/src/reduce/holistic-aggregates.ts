import type { AggregateName } from '@featureloom/core/internal';
import { loop } from '../loops/call-loop.js';
import type { MultisetKind, MultisetReading } from './multiset.js';
import type { Ranges } from './ranges.js';

/** Up to this many values, keeping them in order is quicker than ranking them. */
const LONGEST_SORTED = 32;

/** An aggregate that no small state can merge, and that a multiset of the values answers. */
export interface HolisticAggregate {
  readonly reading: MultisetReading;
  multisetFor(ranges: Ranges): MultisetKind;
}

const longestRange = loop<[from: Int32Array, to: Int32Array, count: number]>('longestRange', 0);

function read(reading: MultisetReading, kind: MultisetKind): HolisticAggregate {
  return { reading, multisetFor: () => kind };
}

function readInOrder(reading: MultisetReading, ofMany: MultisetKind): HolisticAggregate {
  return {
    reading,
    multisetFor: ({ from, to }) =>
      longestRange(from, to, from.length) <= LONGEST_SORTED ? 'sorted' : ofMany,
  };
}

export const HOLISTIC_AGGREGATES = {
  countDistinct: read('distinct', 'distinct'),
  approxCountDistinct: read('distinct', 'distinct'),
  concentration: read('concentration', 'squares'),
  entropy: read('entropy', 'entropy'),
  median: readInOrder('quantile', 'ranked'),
  percentile: readInOrder('quantile', 'ranked'),
  mad: readInOrder('deviation', 'counted'),
  mode: read('mode', 'mode'),
  modeShare: read('modeShare', 'mode'),
  topValues: read('top', 'mode'),
} satisfies Partial<Record<AggregateName, HolisticAggregate>>;

export type HolisticName = keyof typeof HOLISTIC_AGGREGATES;
