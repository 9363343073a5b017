import {
  formatInstant,
  isFutureWindow,
  latestCutoff,
  parseDay,
  parseInstant,
  quote,
  resolveBound,
  timeSpan,
} from '@featureloom/core/internal';
import type { AggregateNode, Lowering, TimeZone, Warning } from '@featureloom/core/internal';
import { holdsOnlyDays } from './coarse-times.js';

/** Warns of each label whose horizon ends after the last event, as it then misses events. */
export function* horizonWarnings(aggregate: AggregateNode, zone: TimeZone): Lowering<Warning[]> {
  const { input, time, cutoff, measures } = aggregate;
  const labels = measures.filter(({ window }) => isFutureWindow(window));
  const latest = labels.length > 0 ? yield* latestCutoff(cutoff) : null;
  if (latest === null) return [];
  const { latest: lastEvent } = yield* timeSpan(input, time!);
  const last = lastEvent === null ? -Infinity : parseInstant(lastEvent, zone);
  const day = cutoff.kind === 'snapshots' ? parseDay(latest) : undefined;
  const ends = labels.map(({ window }) =>
    resolveBound(window.end, parseInstant(latest, zone), zone, false, day),
  );
  // An event that is only a day stands for all of it, and so covers a horizon that ends with that day.
  const lastDayEnd = lastEvent === null ? last : zone.startOfDay(zone.dayOf(last) + 1);
  const covered = cutoff.kind === 'table' && cutoff.inclusive ? lastDayEnd - 1 : lastDayEnd;
  const hangsOnDays = ends.some((end) => end > last && end <= covered);
  const known = hangsOnDays && (yield* holdsOnlyDays(input, time!)) ? covered : last;
  return labels.flatMap(({ name }, index) => {
    if (ends[index] <= known) return [];
    const events = lastEvent === null ? 'there are no events' : `the last event is at ${lastEvent}`;
    const message =
      `The horizon of label ${quote(name)} runs to ${formatInstant(ends[index])}, but ${events}, ` +
      'so its latest values may be incomplete. Use earlier cutoffs or a shorter horizon.';
    return { code: 'INCOMPLETE_HORIZON', message };
  });
}
