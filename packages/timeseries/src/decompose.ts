import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { computeFrom } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { decomposeNode, type DecomposeOptions } from './series-node.js';

/**
 * Adds `trend`, `seasonal` and `residual` to each row of each series, and keeps the rows' order.
 * The parts depend on later rows too, so they describe a series and are no point-in-time features.
 *
 * ```ts
 * decompose(sales, { by: 'store', time: 'month', value: 'revenue', method: 'loess' });
 * ```
 *
 * A series with a gap, a null value or fewer than two periods gets nulls and a warning. A moving
 * average leaves the trend and the residual null for half a period at each end.
 */
export function decompose(
  table: TableInput,
  options: DecomposeOptions & ComputeOptions,
): ColumnTable {
  const { timeZone, onWarning, ...series } = options;
  return computeFrom(table, { timeZone, onWarning }, (input) => decomposeNode(input, series));
}
