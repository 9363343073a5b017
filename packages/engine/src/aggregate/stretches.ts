import { copyIntegers, roomForFloats } from '../columns/allocate.js';
import type { Buckets } from '../keys/buckets.js';
import { loop } from '../loops/call-loop.js';

const searchStretches = loop<[Int32Array, Float64Array, Float64Array, Int32Array, number]>(
  'searchStretches',
  1,
);

/**
 * Each key's time, cut wherever a window of one of its queries starts or ends. No query can tell
 * the events of a stretch apart, so a stretch can stand for them, as one event at its beginning.
 */
export class Stretches {
  /** Each stretch's key and beginning, sorted by both. */
  readonly groups: Int32Array;
  readonly beginnings: Float64Array;
  /** Each key's first stretch, which has no beginning. */
  readonly #starts: Int32Array;

  /** `edges` has, for each edge of a window, its instant for each of the sorted queries. */
  constructor(queryStarts: Buckets['starts'], edges: readonly Float64Array[]) {
    const starts = queryStarts.map((start, group) => start * edges.length + group);
    const groupCount = starts.length - 1;
    this.#starts = starts;
    this.groups = new Int32Array(starts[groupCount]);
    this.beginnings = roomForFloats(starts[groupCount]).fill(-Infinity);
    for (let group = 0; group < groupCount; group++) {
      const [from, to] = queryStarts.subarray(group);
      const own = this.beginnings.subarray(starts[group], starts[group + 1]);
      edges.forEach((edge, index) => own.set(edge.subarray(from, to), index * (to - from)));
      own.sort();
      this.groups.fill(group, starts[group], starts[group + 1]);
    }
  }

  /** The stretch of each event. */
  locate(groups: Int32Array, times: Float64Array): Int32Array {
    const places = copyIntegers(groups);
    searchStretches(places, times, this.beginnings, this.#starts, groups.length);
    return places;
  }
}
