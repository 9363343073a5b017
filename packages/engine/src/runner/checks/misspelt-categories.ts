import { closestName, compareText, exactField, quote } from '@featureloom/core/internal';
import type { AggregateNode, Warning } from '@featureloom/core/internal';
import type { Routine } from '../routine.js';
import type { DistinctTexts } from './distinct-texts.js';

/** Looking for similar values among more than these would slow the run. */
const MOST_VALUES = 2000;
const MOST_ABSENT = 20;
/** Shorter values, such as codes, are alike by chance. */
const SHORTEST_MISSPELT = 6;

/**
 * Warns of a category that no event has, where a value that is not asked for is spelt much like it.
 * An absent one alone is no sign of a mistake: a few rows to score lack most categories.
 */
export function* misspeltCategories(
  { input, measures }: AggregateNode,
  needed: ReadonlySet<string>,
  distinctTexts: DistinctTexts,
): Routine<Warning[]> {
  const asked = new Map<string, Set<string>>();
  for (const { column, value } of measures.flatMap(({ name, categories }) =>
    needed.has(name) ? categories : [],
  )) {
    if (value === null || exactField(input.schema, column)!.type !== 'string') continue;
    asked.set(column, (asked.get(column) ?? new Set<string>()).add(value as string));
  }
  const warnings: Warning[] = [];
  for (const [name, values] of asked) {
    const texts = yield* distinctTexts({ node: input, name }, MOST_VALUES + 1);
    if (texts.length > MOST_VALUES) continue;
    const present = new Set(texts.toSorted(compareText));
    const others = [...present].filter((text) => !values.has(text));
    for (const value of [...values].filter((text) => !present.has(text)).slice(0, MOST_ABSENT)) {
      const closest = lookAlike(value, others);
      if (closest === undefined) continue;
      const message = `No event has ${quote(value)} in ${quote(name)}, so its features are empty. Did you mean ${quote(closest)}?`;
      warnings.push({ code: 'ABSENT_CATEGORY', message });
    }
  }
  return warnings;
}

function lookAlike(value: string, others: readonly string[]): string | undefined {
  if (value.length >= SHORTEST_MISSPELT) return closestName(value, others);
  return others.find((other) => other.trim().toLowerCase() === value.toLowerCase());
}
