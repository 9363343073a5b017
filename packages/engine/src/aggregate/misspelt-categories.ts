import { closestName, quote } from '@featureloom/core/internal';
import type { Category, Warning } from '@featureloom/core/internal';
import type { Relation } from '../tables/relation.js';

/** Looking for similar values among more than these would slow the run. */
const MOST_VALUES = 2000;
const MOST_ABSENT = 20;
/** Shorter values, such as codes, are alike by chance. */
const SHORTEST_MISSPELT = 6;

/**
 * Warns of a category that no event has, where a value that is not asked for is spelt much like it.
 * An absent one alone is no sign of a mistake: a few rows to score lack most categories.
 */
export function misspeltCategories(categories: readonly Category[], events: Relation): Warning[] {
  const asked = new Map<string, Set<unknown>>();
  for (const { column, value } of categories) {
    asked.set(column, (asked.get(column) ?? new Set()).add(value));
  }
  return [...asked].flatMap(([name, values]) => {
    const column = events.column(name);
    if (column.kind !== 'text' || column.dictionary.length > MOST_VALUES) return [];
    const present = new Set<unknown>(column.dictionary);
    const others = column.dictionary.filter((text) => !values.has(text));
    const absent = [...values].filter((value) => typeof value === 'string' && !present.has(value));
    return (absent.slice(0, MOST_ABSENT) as string[]).flatMap((value) => {
      const closest = lookAlike(value, others);
      if (closest === undefined) return [];
      const message = `No event has ${quote(value)} in ${quote(name)}, so its features are empty. Did you mean ${quote(closest)}?`;
      return { code: 'ABSENT_CATEGORY', message };
    });
  });
}

function lookAlike(value: string, others: readonly string[]): string | undefined {
  if (value.length >= SHORTEST_MISSPELT) return closestName(value, others);
  return others.find((other) => other.trim().toLowerCase() === value.toLowerCase());
}
