import type { Duration, Frame } from '@featureloom/core/internal';
import { roomForIntegers } from '../columns/allocate.js';
import type { Buckets } from '../keys/buckets.js';
import { loop } from '../loops/call-loop.js';
import type { Ranges } from '../reduce/ranges.js';
import type { Timeline } from './timeline.js';

const countRows = loop<[Int32Array, Int32Array, Int32Array, number, number, number]>(
  'countRows',
  2,
);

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
  const size = Math.min((frame.kind === 'rows' && frame.size) || order.length, order.length);
  const rowsBack = typeof frame.shift === 'number' ? Math.min(frame.shift, order.length) : 0;
  countRows(
    from,
    to,
    starts,
    starts.length - 1,
    typeof frame.shift === 'number' ? size : order.length,
    rowsBack,
  );
  if (frame.kind === 'duration' || typeof frame.shift !== 'number')
    reachBack(frame, timeline, ranges);
  return ranges;
}

/** Moves the edges of frames that are given by time. */
function reachBack(
  { size, shift }: { readonly size?: number | Duration; readonly shift: number | Duration },
  timeline: Timeline,
  { from, to }: Ranges,
): void {
  const { times } = timeline;
  const ends = typeof shift === 'number' ? times : timeline.edgesBefore(times, shift);
  if (typeof shift !== 'number' || shift === 0) timeline.firstAfter(times, ends, to);
  if (typeof size === 'object') timeline.firstAfter(times, timeline.edgesBefore(ends, size), from);
  for (let row = 0; row < times.length; row++) {
    if (typeof size === 'number') from[row] = Math.max(from[row], to[row] - size);
    if (times[row] !== times[row]) to[row] = from[row];
  }
}
