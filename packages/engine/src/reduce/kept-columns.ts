import type { ColumnType } from '@featureloom/core/internal';
import { buildColumn } from '../columns/build.js';
import type { Cell, Column } from '../columns/column.js';
import { listColumn } from '../columns/lists.js';
import { keptAt, type KeptResults } from './kept-results.js';

/** The results of a user's aggregate. */
export function keptCells(kept: KeptResults, places: Float64Array, type: ColumnType): Column {
  return buildColumn(type, places.length, (row) =>
    places[row] >= 0 ? (keptAt(kept, places[row]) as Cell) : null,
  );
}

export function keptLists(
  kept: KeptResults,
  places: Float64Array,
  itemType: ColumnType,
  decode: (number: number) => unknown,
): Column {
  const listAt = (place: number): unknown[] | null =>
    place >= 0 ? (keptAt(kept, place) as number[]).map(decode) : null;
  return listColumn(itemType, Array.from(places, listAt));
}
