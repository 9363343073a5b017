import { columnsOf, findField, foldName, namesOf, quote } from '@featureloom/core/internal';
import type { Warning } from '@featureloom/core/internal';
import { isVisible } from './catalog.js';
import type { Entry } from './catalog.js';
import type { FeaturePlan } from './feature-plan.js';
import { LeakTracer } from './leak-tracer.js';
import type { Leak } from './leak-tracer.js';
import { timeColumn } from './time-lineage.js';

const MOST_NAMES = 10;

/** One warning for each earlier step that could carry the future into point-in-time features. */
export function leakWarnings(plan: FeaturePlan): Warning[] {
  if (plan.aggregate.cutoff.kind === 'none') return [];
  const namesByLeak = new Map<string, Set<string>>();
  for (const [entry, leak] of traceEntries(plan)) {
    if (!leak || entry.isLabel || !isVisible(entry)) continue;
    namesByLeak.set(leak, (namesByLeak.get(leak) ?? new Set<string>()).add(entry.feature.name));
  }
  return [...namesByLeak].map(([leak, names]) => {
    const shown = [...names].slice(0, MOST_NAMES).map(quote).join(', ');
    const rest = names.size > MOST_NAMES ? ` and ${names.size - MOST_NAMES} more` : '';
    const message =
      `${names.size > 1 ? 'Features' : 'Feature'} ${shown}${rest} may see past the cutoff: ${leak}. ` +
      'Compute that from earlier rows only, or as a feature of this aggregate.';
    return { code: 'POSSIBLE_LEAK', message };
  });
}

function traceEntries({ aggregate, entries }: FeaturePlan): Map<Entry, Leak> {
  const { input, time, knownAt, cutoff, by } = aggregate;
  const tracer = new LeakTracer(cutoff);
  // An earlier event may be recorded later, so with `knownAt` that is the order which counts.
  const events = { node: input, time: timeColumn(knownAt ?? time) };
  const inEvents =
    tracer.inRows(events) ??
    tracer.inColumns(events, by) ??
    tracer.inExpressions(events, [time, knownAt]);
  const measures = new Map(aggregate.measures.map((measure) => [measure.name, measure]));
  const inMeasure = (name: string): Leak => {
    const { of, categories } = measures.get(name)!;
    const columns = [...columnsOf(of), ...categories.map(({ column }) => column)];
    return tracer.inColumns(events, columns) ?? inEvents;
  };
  const inCutoffColumn = (name: string): Leak => {
    if (cutoff.kind !== 'table') return undefined;
    const { schema } = cutoff.table;
    if (!namesOf(schema).map(foldName).includes(foldName(name))) return undefined;
    const source = { node: cutoff.table, time: timeColumn(cutoff.time) };
    return tracer.inColumns(source, [findField(schema, name).name]);
  };

  const leaks = new Map<Entry, Leak>();
  for (const entry of entries.toSorted((left, right) => left.depth - right.depth)) {
    const { formula } = entry.feature.definition;
    const inReference = (name: string): Leak => {
      const reference = entry.references.get(name);
      return reference ? leaks.get(reference) : inCutoffColumn(name);
    };
    const leak = formula
      ? [...columnsOf(formula)].map(inReference).find(Boolean)
      : inMeasure(entry.feature.outputAlias);
    leaks.set(entry, leak);
  }
  return leaks;
}
