import { addDuration, closedEdge, fixedLength, scaleDuration } from '@featureloom/core/internal';
import type { Duration, TimeZone } from '@featureloom/core/internal';
import { roomForFloats, roomForIntegers } from '../columns/allocate.js';
import type { Buckets } from '../keys/buckets.js';
import { gatherFloats } from '../reduce/gather.js';
import { locateBounds } from '../reduce/ranges.js';

/** The times of a block's sorted rows, and what follows from them. */
export class Timeline {
  /** `unsorted` is negated where the order is descending, so that times always rise. */
  constructor(
    private readonly sorted: Buckets,
    private readonly unsorted: Float64Array,
    private readonly direction: number,
    private readonly zone: TimeZone,
  ) {}

  /** Not kept, since the pool may take it back between two uses. */
  get times(): Float64Array {
    return gatherFloats(this.unsorted, this.sorted.order);
  }

  /** The edge of a frame, so far back in the order from each time. */
  edgesBefore(times: Float64Array, duration: Duration): Float64Array {
    return this.#moved(
      times,
      scaleDuration(duration, -1),
      this.direction > 0 ? closedEdge : addDuration,
    );
  }

  /** For each row, the first of its group with a time after its bound. */
  firstAfter(times: Float64Array, bounds: Float64Array, positions: Int32Array): Int32Array {
    const { starts } = this.sorted;
    const next = roomForFloats(bounds.length);
    for (let row = 0; row < bounds.length; row++) next[row] = nextInstant(bounds[row]);
    return locateBounds(times, starts, next, starts, positions);
  }

  /** The value of the last row that is exactly `distance` further on, or NaN. */
  fillOffset(values: Float64Array, distance: Duration, target: Float64Array): void {
    const { order, starts } = this.sorted;
    const { times } = this;
    const wanted = this.#moved(times, distance, addDuration);
    const ends = this.firstAfter(times, wanted, roomForIntegers(times.length));
    for (let group = 0; group + 1 < starts.length; group++) {
      for (let row = starts[group]; row < starts[group + 1]; row++) {
        const found = ends[row] - 1;
        const isThere = found >= starts[group] && times[found] === wanted[row];
        target[order[row]] = isThere ? values[order[found]] : NaN;
      }
    }
  }

  fillSessions(gap: Duration, target: Float64Array): void {
    const { order, starts } = this.sorted;
    const { times } = this;
    const deadlines = this.#moved(times, gap, addDuration);
    for (let group = 0; group + 1 < starts.length; group++) {
      for (let row = starts[group], session = 0; row < starts[group + 1]; row++) {
        session += +(session === 0 || times[row] > deadlines[row - 1]);
        target[order[row]] = times[row] === times[row] ? session : NaN;
      }
    }
  }

  #moved(times: Float64Array, onward: Duration, move: typeof closedEdge): Float64Array {
    const { direction, zone } = this;
    const step = scaleDuration(onward, direction);
    const moved = roomForFloats(times.length);
    const length = fixedLength(onward, zone.name);
    if (length !== undefined)
      for (let row = 0; row < times.length; row++) moved[row] = times[row] + length;
    else
      for (let row = 0; row < times.length; row++)
        moved[row] = direction * move(direction * times[row], step, zone);
    return moved;
  }
}

/** After the year 2255, floats are further apart than a microsecond. */
function nextInstant(instant: number): number {
  return instant + Math.max(1, Math.floor(Math.abs(instant) * Number.EPSILON));
}
