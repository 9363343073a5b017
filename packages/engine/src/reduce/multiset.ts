import { roomForFloats, roomForIntegers } from '../columns/allocate.js';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';
import { loop, temporaryIntegers, type Temporary } from '../loops/call-loop.js';
import { withPool } from '../loops/pool.js';
import { shifted } from './gather.js';
import type { Ranges } from './ranges.js';

/** The multisets of assembly/multisets.ts in the order of slide.ts, and how each ranks equal values. */
export const MULTISETS = {
  sorted: undefined,
  ranked: 'apart',
  distinct: 'shared',
  entropy: 'shared',
  mode: 'shared',
  squares: 'shared',
  counted: 'shared',
} as const;

export type MultisetKind = keyof typeof MULTISETS;

/** What can be read from them, in the order of slide.ts. */
const READINGS = [
  'distinct',
  'entropy',
  'concentration',
  'mode',
  'modeShare',
  'top',
  'quantile',
  'deviation',
] as const;

export type MultisetReading = (typeof READINGS)[number];

/** Within a group, ranks rise with values. Nulls come last. */
export interface Ranks {
  readonly rankOf: Int32Array;
  readonly valueOf: Float64Array;
}

const assignRanks = loop<[Int32Array, Float64Array, Float64Array, Int32Array, number, number]>(
  'assignRanks',
  2,
);

export function rankValues(
  values: Float64Array,
  groups: Int32Array,
  groupCount: number,
  ties: 'shared' | 'apart',
): Ranks {
  const { length } = values;
  const [rankOf, valueOf] = [roomForIntegers(length), roomForFloats(length)];
  let rankCount = 0;
  withPool(() => {
    const sortable = shifted(values);
    const { order } = sortByGroupAndTime(groups, groupCount, sortable);
    rankCount = assignRanks(rankOf, valueOf, sortable, order, length, +(ties === 'apart'));
  });
  return { rankOf, valueOf: valueOf.subarray(0, rankCount) };
}

export interface Sliding {
  readonly kind: MultisetKind;
  readonly reading: MultisetReading;
  /** Of the sorted events. */
  readonly values: Float64Array;
  readonly ranks: Ranks | undefined;
  readonly ranges: Ranges;
  /** Over fewer values, the result is null. */
  readonly leastCount: number;
  readonly p: number;
  /** The numbers in each result. Only `top` has more than one, and ends with nulls. */
  readonly width: number;
}

type Written = [results: Float64Array, visible: Float64Array | 0, counts: Temporary];
type Valued = [values: Float64Array, rankOf: Int32Array | 0, valueOf: Float64Array | 0];
type Asked = [Int32Array, Int32Array, Int32Array, Int32Array | 0, Int32Array | 0];

const slideMultiset = loop<[...Written, ...Valued, ...Asked, ...number[]]>('slide', 1);

/** Each query's result, from a multiset that moves from each range to the next. */
export function slide(sliding: Sliding): Float64Array {
  const { kind, reading, values, ranks, ranges, leastCount, p, width } = sliding;
  const { queries, from, to, reveal } = ranges;
  const rankCount = ranks?.valueOf.length ?? 0;
  const results = roomForFloats(queries.length * width);
  const visible = reveal ? roomForFloats(values.length).fill(NaN) : 0;
  const written: Written = [results, visible, temporaryIntegers(3 * rankCount + 4)];
  const valued: Valued = [values, ranks?.rankOf ?? 0, ranks?.valueOf ?? 0];
  const asked: Asked = [queries, from, to, reveal?.order ?? 0, reveal?.upTo ?? 0];
  const settings = [
    Object.keys(MULTISETS).indexOf(kind),
    READINGS.indexOf(reading),
    Math.min(leastCount, values.length + 1),
    p,
    width,
  ];
  slideMultiset(...written, ...valued, ...asked, queries.length, rankCount, ...settings);
  return results;
}
