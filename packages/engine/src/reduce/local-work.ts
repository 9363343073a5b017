import type { TypedAggregation } from '@featureloom/core/internal';
import { buildColumn } from '../columns/build.js';
import type { Cell, Column } from '../columns/column.js';
import { listColumn } from '../columns/lists.js';
import type { LocalWork } from './output.js';

/** For a list or a user's aggregate: where its results go, and the column that they then make. */
export function prepareLocal(
  { agg, of, type }: TypedAggregation,
  name: string,
  decode: (number: number) => unknown,
): { local: LocalWork; toColumn: (positions: Float64Array) => Column } {
  const results: unknown[] = [];
  const toCells = (positions: Float64Array): Column =>
    buildColumn(type, positions.length, (row) =>
      positions[row] >= 0 ? (results[positions[row]] as Cell) : null,
    );
  const toLists = (positions: Float64Array): Column => {
    const lists = (results as number[][]).map((list) => list.map(decode));
    return listColumn(
      of.type,
      Array.from(positions, (position) => (position >= 0 ? lists[position] : null)),
    );
  };
  return {
    local: { name, results, decode },
    toColumn: typeof agg === 'string' ? toLists : toCells,
  };
}
