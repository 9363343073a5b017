import {
  TimeZone,
  checkDay,
  formatInstant,
  parseInstant,
  quote,
  resolveBound,
} from '@featureloom/core/internal';
import type { AggregateNode, Lowering, Warning } from '@featureloom/core/internal';
import { timeSpan } from '@featureloom/data/internal';
import type { FeaturePlan } from './feature-plan.js';

/** Warns of each label whose horizon ends after the last event, as it then misses events. */
export function* horizonWarnings(
  { aggregate, entries }: FeaturePlan,
  timeZone: string,
): Lowering<Warning[]> {
  const labels = entries.filter(({ isLabel, depth }) => isLabel && depth === 0);
  if (labels.length === 0) return [];
  const zone = new TimeZone(timeZone);
  const cutoff = yield* latestCutoff(aggregate, zone);
  if (cutoff === undefined) return [];
  const { latest: lastEvent } = yield* timeSpan(aggregate.input, aggregate.time!);
  const last = lastEvent === null ? -Infinity : parseInstant(lastEvent, zone);
  return labels.flatMap(({ feature }) => {
    const end = resolveBound(feature.scope.window!.window.end, cutoff, zone, false);
    if (end <= last) return [];
    const events = lastEvent === null ? 'there are no events' : `the last event is at ${lastEvent}`;
    const message =
      `The horizon of label ${quote(feature.name)} runs to ${formatInstant(end)}, but ${events}, ` +
      'so its latest values may be incomplete. Use earlier cutoffs or a shorter horizon.';
    return { code: 'INCOMPLETE_HORIZON', message };
  });
}

function* latestCutoff({ cutoff }: AggregateNode, zone: TimeZone): Lowering<number | undefined> {
  if (cutoff.kind === 'none') return undefined;
  if (cutoff.kind === 'snapshots') return zone.startOfDay(checkDay(cutoff.days.at(-1)!) + 1);
  const { latest } = yield* timeSpan(cutoff.table, cutoff.time);
  return latest === null ? undefined : parseInstant(latest, zone);
}
