import { copyIntegers } from '../columns/allocate.js';
import type { Buckets } from '../keys/buckets.js';
import { scratchOf, type Loop } from '../scratch.js';

interface Buffers {
  readonly times: Float64Array;
  /** Each event's key, and then its stretch. */
  readonly places: Int32Array;
  readonly beginnings: Float64Array;
  readonly starts: Int32Array;
}

const scratchFor = scratchOf((eventCount: number, stretchCount: number): Buffers => ({
  times: new Float64Array(eventCount),
  places: new Int32Array(eventCount),
  beginnings: new Float64Array(stretchCount),
  starts: new Int32Array(stretchCount),
}));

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
    this.beginnings = new Float64Array(starts[groupCount]).fill(-Infinity);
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
    const scratch = scratchFor(groups.length, this.groups.length + 1);
    const { buffers } = scratch;
    buffers.times.set(times);
    buffers.places.set(groups);
    buffers.beginnings.set(this.beginnings);
    buffers.starts.set(this.#starts);
    scratch.bind(searchStretches)(groups.length);
    return copyIntegers(buffers.places, groups.length);
  }
}

/** A binary search for the last beginning at or before each time, with no branch on the times. */
const searchStretches: Loop<Buffers, (eventCount: number) => void> =
  ({ times, places, beginnings, starts }) =>
  (eventCount) => {
    for (let event = 0; event < eventCount; event++) {
      const time = times[event];
      let place = starts[places[event]];
      for (let left = starts[places[event] + 1] - place; left > 1;) {
        const half = left >> 1;
        place += half & -+(beginnings[place + half] <= time);
        left -= half;
      }
      places[event] = place;
    }
  };
