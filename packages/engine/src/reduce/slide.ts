import { scratchOf, type Loop } from '../scratch.js';
import type { Multiset } from './multiset.js';
import type { Ranges } from './ranges.js';

interface Buffers extends Record<'queries' | 'from' | 'to', Int32Array> {
  /** The events' values. A hidden event has none, until it is revealed. */
  readonly visible: Float64Array;
  readonly results: Float64Array;
}

const scratchFor = scratchOf((queryCount: number, eventCount: number): Buffers => ({
  queries: new Int32Array(queryCount),
  from: new Int32Array(queryCount),
  to: new Int32Array(queryCount),
  visible: new Float64Array(eventCount),
  results: new Float64Array(queryCount),
}));

type Slide = (multiset: Multiset, values: Float64Array, ranges: Ranges, leastCount: number) => void;

/** Moves a multiset from each range to the next, by the events that enter and leave. */
export function slide(
  multiset: Multiset,
  values: Float64Array,
  ranges: Ranges,
  leastCount: number,
  target: Float64Array,
): void {
  const { queries, from, to, reveal } = ranges;
  const scratch = scratchFor(queries.length, values.length);
  const { buffers } = scratch;
  buffers.queries.set(queries);
  buffers.from.set(from);
  buffers.to.set(to);
  if (reveal) buffers.visible.fill(NaN, 0, values.length);
  else buffers.visible.set(values);
  scratch.bind(slideQueries)(multiset, values, ranges, leastCount);
  target.set(buffers.results.subarray(0, queries.length));
}

const slideQueries: Loop<Buffers, Slide> = ({ queries, from, to, visible, results }) => {
  const enter = (multiset: Multiset, event: number): number => {
    const value = visible[event];
    if (value !== value) return 0;
    multiset.add(event, value);
    return 1;
  };
  const leave = (multiset: Multiset, event: number): number => {
    const value = visible[event];
    if (value !== value) return 0;
    multiset.remove(event, value);
    return 1;
  };
  return (multiset, values, { queries: { length }, reveal }, leastCount) => {
    let revealed = 0;
    let low = 0;
    let high = 0;
    let size = 0;
    for (let query = 0; query < length; query++) {
      const start = from[query];
      const end = Math.max(start, to[query]);
      // Leaving comes first, so that the multiset never holds more than one range.
      for (; low < start && low < high; low++) size -= leave(multiset, low);
      for (; high > end && high > low; high--) size -= leave(multiset, high - 1);
      if (low === high) low = high = start;
      for (; reveal && revealed < reveal.upTo[query]; revealed++) {
        const event = reveal.order[revealed];
        visible[event] = values[event];
        if (event >= low && event < high) size += enter(multiset, event);
      }
      for (; low > start; low--) size += enter(multiset, low - 1);
      for (; high < end; high++) size += enter(multiset, high);
      results[queries[query]] = size >= leastCount ? multiset.read(size) : NaN;
    }
  };
};
