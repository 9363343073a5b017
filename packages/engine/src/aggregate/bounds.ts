import { MICROS_PER_DAY, MICROS_PER_SECOND, resolveBound } from '@featureloom/core/internal';
import type { Bound, TimeZone } from '@featureloom/core/internal';
import { roomForFloats } from '../columns/allocate.js';
import type { Numbers } from '../reduce/block.js';
import { shifted } from '../reduce/gather.js';

const KEPT_DAYS = 512;

/**
 * A bound's instant for each cutoff. Without a cutoff, which is NaN, nothing is out of bounds.
 * `days` are those that the cutoffs start, if they are snapshots.
 */
export function resolveBounds(
  bound: Bound,
  cutoffs: Float64Array,
  zone: TimeZone,
  inclusive: boolean,
  days?: Numbers,
): Float64Array {
  if (bound.kind === 'unbounded') return roomForFloats(cutoffs.length).fill(-Infinity);
  const elapsed = elapsedMicros(bound, zone) + (inclusive ? 1 : 0);
  if (elapsed === elapsed) return shifted(cutoffs, { offset: elapsed });
  const instants = roomForFloats(cutoffs.length);
  // Many rows share a cutoff, and the calendar is slow. This keeps the last query of each day.
  const lastOfDay = new Int32Array(KEPT_DAYS).fill(-1);
  const dayOf = (query: number): number | undefined =>
    typeof days === 'object' ? days[query] : days;
  for (let query = 0; query < cutoffs.length; query++) {
    const cutoff = cutoffs[query];
    const slot = (cutoff / MICROS_PER_DAY) & (KEPT_DAYS - 1);
    const last = lastOfDay[slot];
    if (cutoff !== cutoff) instants[query] = Infinity;
    else if (last >= 0 && cutoffs[last] === cutoff && dayOf(last) === dayOf(query))
      instants[query] = instants[last];
    else instants[query] = resolveBound(bound, cutoff, zone, inclusive, dayOf(query));
    lastOfDay[slot] = query;
  }
  return instants;
}

/** A bound's distance from the cutoff, or NaN where that depends on the calendar. */
function elapsedMicros(bound: Bound, zone: TimeZone): number {
  if (bound.kind !== 'offset') return NaN;
  const { amount, unit } = bound.by;
  if (unit === 'second') return amount * MICROS_PER_SECOND;
  return unit === 'day' && zone.isUtc ? amount * MICROS_PER_DAY : NaN;
}
