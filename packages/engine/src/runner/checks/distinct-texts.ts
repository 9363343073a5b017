import type { ColumnReference } from '@featureloom/core/internal';
import type { Column } from '../../columns/column.js';
import type { Routine } from '../routine.js';

/** The texts that occur in a column, in any order. Another engine gives only the `most` first. */
export type DistinctTexts = (column: ColumnReference, most: number) => Routine<readonly string[]>;

/** In this process they are a column's dictionary, but for the entries that no row uses. */
export function usedTexts(column: Column): readonly string[] {
  if (column.kind !== 'text') return [];
  const { codes, dictionary } = column;
  const isUsed = new Uint8Array(dictionary.length + 1);
  for (let row = 0; row < codes.length; row++) isUsed[codes[row] + 1] = 1;
  return dictionary.filter((_, code) => isUsed[code + 1] === 1);
}
