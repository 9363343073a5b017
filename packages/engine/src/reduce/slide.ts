import type { Multiset } from './multiset.js';
import type { Ranges } from './ranges.js';

/** Moves a multiset from each range to the next, by the events that enter and leave. */
export function slide(
  multiset: Multiset,
  values: Float64Array,
  { queries, from, to, reveal }: Ranges,
  leastCount: number,
  target: Float64Array,
): void {
  // A hidden event is one without a value, until it is revealed.
  const visible = reveal ? new Float64Array(values.length).fill(NaN) : values;
  let revealed = 0;
  let low = 0;
  let high = 0;
  let size = 0;
  for (let query = 0; query < queries.length; query++) {
    const start = from[query];
    const end = Math.max(start, to[query]);
    // Leaving comes first, so that the multiset never holds more than one range.
    for (; low < start && low < high; low++) size -= leave(multiset, visible, low);
    for (; high > end && high > low; high--) size -= leave(multiset, visible, high - 1);
    if (low === high) low = high = start;
    for (; reveal && revealed < reveal.upTo[query]; revealed++) {
      const event = reveal.order[revealed];
      visible[event] = values[event];
      if (event >= low && event < high) size += enter(multiset, visible, event);
    }
    for (; low > start; low--) size += enter(multiset, visible, low - 1);
    for (; high < end; high++) size += enter(multiset, visible, high);
    target[queries[query]] = size >= leastCount ? multiset.read(size) : NaN;
  }
}

function enter(multiset: Multiset, values: Float64Array, event: number): number {
  if (values[event] !== values[event]) return 0;
  multiset.add(event);
  return 1;
}

function leave(multiset: Multiset, values: Float64Array, event: number): number {
  if (values[event] !== values[event]) return 0;
  multiset.remove(event);
  return 1;
}
