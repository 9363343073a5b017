import { addDuration, closedEdge, scaleDuration } from '@featureloom/core/internal';
import type { Duration, Frame, TimeZone } from '@featureloom/core/internal';
import { allocateFloats, roomForIntegers } from '../columns/allocate.js';
import type { Buckets } from '../keys/buckets.js';
import { loop } from '../loops/call-loop.js';
import { gatherFloats } from '../reduce/gather.js';
import { locateBounds, type Ranges } from '../reduce/ranges.js';

const countRows = loop<[Int32Array, Int32Array, Int32Array, number, number, number]>(
  'countRows',
  2,
);

export interface Timeline {
  /** Negated where the order is descending, so that they always rise. */
  readonly times: Float64Array;
  readonly direction: number;
  readonly zone: TimeZone;
}

/** Each sorted row's frame. */
export function frameRanges(frame: Frame, sorted: Buckets, timeline: Timeline): Ranges {
  const { order, starts } = sorted;
  const from = roomForIntegers(order.length);
  const to = roomForIntegers(order.length);
  const ranges = { queries: order, from, to };
  if (frame.kind === 'group') {
    for (let group = 0; group + 1 < starts.length; group++) {
      from.fill(starts[group], starts[group], starts[group + 1]);
      to.fill(starts[group + 1], starts[group], starts[group + 1]);
    }
    return ranges;
  }
  const size = (frame.kind === 'rows' && frame.size) || order.length;
  countRows(
    from,
    to,
    starts,
    starts.length - 1,
    Math.min(size, order.length),
    Math.min(frame.shift, order.length),
  );
  if (frame.kind === 'duration') reachBack(frame.size, frame.shift > 0, sorted, timeline, ranges);
  return ranges;
}

/** Starts each frame after the row's time less `size`, and ends it after its ties unless shifted. */
function reachBack(
  size: Duration,
  isShifted: boolean,
  { order, starts }: Buckets,
  { times: unsorted, direction, zone }: Timeline,
  { from, to }: Ranges,
): void {
  const times = gatherFloats(unsorted, order);
  const back = scaleDuration(size, -direction);
  const edgeOf = direction > 0 ? closedEdge : addDuration;
  const bounds = allocateFloats(times.length);
  for (let row = 0; row < times.length; row++) {
    bounds[row] = nextInstant(direction * edgeOf(direction * times[row], back, zone));
  }
  locateBounds(times, starts, bounds, starts, from);
  if (!isShifted) locateBounds(times, starts, times.map(nextInstant), starts, to);
  for (let row = 0; row < times.length; row++) if (times[row] !== times[row]) to[row] = from[row];
}

/** After the year 2255, floats are further apart than a microsecond. */
function nextInstant(instant: number): number {
  return instant + Math.max(1, Math.floor(Math.abs(instant) * Number.EPSILON));
}
