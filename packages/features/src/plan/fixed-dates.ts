import {
  FeatureloomError,
  TimeZone,
  checkDay,
  parseInstant,
  quote,
  timeSpan,
} from '@featureloom/core/internal';
import type { Cutoff, Lowering } from '@featureloom/core/internal';
import { contextOf } from './catalog.js';
import type { FeaturePlan } from './feature-plan.js';

/** A range of fixed dates is kept as days before one snapshot, so no other cutoff may use it. */
export function* checkFixedDates(
  { aggregate, entries }: FeaturePlan,
  timeZone: string,
): Lowering<void> {
  const checked = new Set<string>();
  for (const entry of entries) {
    const { label, onlyAt: day } = entry.feature.scope.window ?? {};
    if (day === undefined || checked.has(day)) continue;
    checked.add(day);
    if (yield* isEndOfDay(aggregate.cutoff, day, new TimeZone(timeZone))) continue;
    const problem = `The range ${quote(label)} has fixed dates, set for the snapshot ${day}`;
    throw new FeatureloomError('INVALID_OPTION', problem, {
      ...contextOf(entry),
      fix: 'Use that snapshot, or a window that moves with the cutoff, such as "1m..3m".',
    });
  }
}

function* isEndOfDay(cutoff: Cutoff, day: string, zone: TimeZone): Lowering<boolean> {
  if (cutoff.kind === 'snapshots') return cutoff.days.join() === day;
  if (cutoff.kind !== 'table' || cutoff.inclusive) return false;
  const end = zone.startOfDay(checkDay(day) + 1);
  const span = yield* timeSpan(cutoff.table, cutoff.time);
  return [span.earliest, span.latest].every(
    (time) => time === null || parseInstant(time, zone) === end,
  );
}
