import {
  FeatureloomError,
  findField,
  foldName,
  namesOf,
  quote,
  selectNode,
  suggest,
  within,
} from '@featureloom/core/internal';
import type { PlanNode, Schema } from '@featureloom/core/internal';
import { checkNames, checkOptions, type Names } from '../options.js';

/** Column names, in which `*` stands for any text. */
export interface FeatureFilterOptions {
  /** Defaults to all columns. */
  readonly keep?: Names;
  /** Removed, even if `keep` has them. */
  readonly drop?: Names;
}

/** The chosen columns, in the table's order. */
export function featureFilterNode(input: PlanNode, options: FeatureFilterOptions): PlanNode {
  checkOptions('options for the feature filter', options, ['keep', 'drop']);
  const matching = (option: string, patterns: Names | undefined): Set<string> =>
    within({ place: `"${option}"`, path: [option] }, () => {
      const lists = checkNames(option, patterns).map((pattern) => matches(input.schema, pattern));
      return new Set(lists.flat());
    });
  const kept = matching('keep', options.keep ?? '*');
  const dropped = matching('drop', options.drop);
  return selectNode(
    input,
    namesOf(input.schema).filter((name) => kept.has(name) && !dropped.has(name)),
  );
}

function matches(schema: Schema, pattern: string): string[] {
  if (!pattern.includes('*')) return [findField(schema, pattern).name];
  const pieces = foldName(pattern).split('*');
  const names = namesOf(schema).filter((name) => hasPieces(foldName(name), pieces));
  if (names.length > 0) return names;
  throw new FeatureloomError('UNKNOWN_COLUMN', `No column matches ${quote(pattern)}`, {
    fix: suggest(pattern, namesOf(schema)),
  });
}

/** Whether a name starts with the first piece, ends with the last, and has the others between. */
function hasPieces(name: string, pieces: readonly string[]): boolean {
  if (!name.startsWith(pieces[0])) return false;
  let position = pieces[0].length;
  for (const piece of pieces.slice(1, -1)) {
    const found = name.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return name.slice(position).endsWith(pieces.at(-1)!);
}
