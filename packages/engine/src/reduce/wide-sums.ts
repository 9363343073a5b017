// Kernels add floats, which hold integers up to 2^53. The rare sum that passes that is computed
// again in three parts, for the low, middle and high bits of its values. Each part has at most 22
// bits that count, so that a sum of 2^31 of them is exact.
import { literal, quote, typedCall, within } from '@featureloom/core/internal';
import type { TypedAggregation } from '@featureloom/core/internal';
import { buildColumn } from '../columns/build.js';
import type { Column } from '../columns/column.js';
import type { Work } from '../parallel/kernels.js';

/**
 * A column for each item. `compute` gives none for a sum of integers that would lose digits, and
 * `inParts` gives the items that `partsOf` that sum.
 */
export function* withWideSums<Item extends { readonly name: string }>(
  items: readonly Item[],
  compute: (items: readonly Item[]) => Work<(Column | undefined)[]>,
  inParts: (item: Item) => Item[],
): Work<Column[]> {
  const columns = yield* compute(items);
  const parts = items.flatMap((item, index) => (columns[index] ? [] : inParts(item)));
  const sums = parts.length > 0 ? ((yield* compute(parts)) as Column[]) : [];
  return items.map(
    ({ name }, index) =>
      columns[index] ??
      within({ place: `feature ${quote(name)}` }, () => addParts(sums.splice(0, 3))),
  );
}

/** Three sums of floats that add up to a sum of integers. */
export function partsOf<Sum extends TypedAggregation>(sum: Sum): Sum[] {
  const [low, lower] = [21, 42].map((bits) => typedCall('mod', [sum.of, literal(2 ** bits)]));
  const parts = [low, typedCall('subtract', [lower, low]), typedCall('subtract', [sum.of, lower])];
  return parts.map((value) => ({
    ...sum,
    type: 'float',
    of: { kind: 'cast', type: 'float', value },
  }));
}

function addParts(parts: readonly Column[]): Column {
  return buildColumn('integer', parts[0].length, (row) => {
    if (parts[0].cell(row) === null) return null;
    return parts.reduce((total, part) => total + BigInt(part.cell(row) as number), 0n);
  });
}
