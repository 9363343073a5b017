import type { Loop } from '../scratch.js';
import type { Buffers, Multiset, MultisetSpace } from './multiset.js';
import type { Ranges } from './ranges.js';

type Slide = (multiset: Multiset, values: Float64Array, ranges: Ranges, leastCount: number) => void;

/** Moves a multiset from each range to the next, by the events that enter and leave. */
export function slide(
  space: MultisetSpace,
  multiset: Multiset,
  { values, ranges, leastCount }: { values: Float64Array; ranges: Ranges; leastCount: number },
): Float64Array {
  const { queries, from, to, reveal } = ranges;
  const { buffers } = space;
  buffers.queries.set(queries);
  buffers.from.set(from);
  buffers.to.set(to);
  if (reveal) buffers.visible.fill(NaN, 0, values.length);
  else buffers.visible.set(values);
  space.bind(slideQueries)(multiset, values, ranges, leastCount);
  return buffers.results.subarray(0, queries.length);
}

const slideQueries: Loop<Buffers, Slide> =
  ({ queries, from, to, visible, results }) =>
  (multiset, values, { queries: { length }, reveal }, leastCount) => {
    let revealed = 0;
    let low = 0;
    let high = 0;
    let size = 0;
    for (let query = 0; query < length; query++) {
      const start = from[query];
      const end = Math.max(start, to[query]);
      // Leaving comes first, so that the multiset never holds more than one range.
      if (start >= high || end <= low) {
        if (size > 0) size -= multiset.remove(low, high);
        low = high = start;
      }
      if (low < start) size -= multiset.remove(low, (low = start));
      if (high > end) size -= multiset.remove(end, high);
      high = Math.min(high, end);
      for (; reveal && revealed < reveal.upTo[query]; revealed++) {
        const event = reveal.order[revealed];
        visible[event] = values[event];
        if (event >= low && event < high) size += multiset.add(event, event + 1);
      }
      if (low > start) size += multiset.add(start, low);
      if (high < end) size += multiset.add(high, end);
      low = start;
      high = end;
      if (size >= leastCount) multiset.answer(queries[query], size);
      else results[queries[query]] = NaN;
    }
  };
