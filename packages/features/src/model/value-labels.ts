import { foldName, type Constant } from '@featureloom/core/internal';

/** A value, and the text that comes before its label in a name. */
export interface ValueToLabel {
  readonly lead: string;
  readonly value: Constant;
}

/**
 * The form that each of one column's distinct values takes in a name. Labels that are empty, or
 * equal ignoring case, all get a suffix that depends on the value alone, so order has no effect.
 */
export function labelValues(values: readonly Constant[]): string[] {
  return labelAfterLeads(values.map((value) => ({ lead: '', value })));
}

/** `labelValues` for several columns at once, where `a` = `b_c` collides with `a_b` = `c`. */
export function labelAfterLeads(items: readonly ValueToLabel[]): string[] {
  const labels = items.map(({ value }) => plainLabel(value));
  const folded = items.map(({ lead }, index) => foldName(lead + labels[index]));
  const counts = new Map<string, number>();
  for (const name of folded) counts.set(name, (counts.get(name) ?? 0) + 1);
  return items.map(({ lead, value }, index) => {
    if (labels[index] === '') return lead + hashOf(value);
    const isUnique = counts.get(folded[index]) === 1;
    return lead + labels[index] + (isUnique ? '' : `_${hashOf(value)}`);
  });
}

/** Equal for values that select the same rows, such as `367` and `'367'`. */
export function valueKey(value: Constant): string {
  return value === null ? '' : `=${valueText(value)}`;
}

function valueText(value: Constant): string {
  if (!(value instanceof Date)) return String(value);
  return (value.toJSON() ?? 'null').replace('T00:00:00.000Z', '');
}

function plainLabel(value: Constant): string {
  // Many scripts write vowels as marks, so those count as parts of letters.
  const words = valueText(value)
    .normalize('NFC')
    .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu);
  return words?.join('_') ?? '';
}

/** FNV-1a. Its output is in users' column names, so it must never change. */
function hashOf(value: Constant): string {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(valueKey(value))) {
    hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return (hash >>> 0).toString(16).padStart(8, '0');
}
