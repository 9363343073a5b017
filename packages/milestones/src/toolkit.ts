import type { TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import { milestones } from './milestones.js';
import type { Ratio } from './options.js';

// The Spark feature engineering toolkit's three functions, with their arguments in its order.

type Columns = string | readonly string[];

/**
 * `nb_<label>_3m` and so on, for each key and pivot. An event with a null date counts nowhere.
 *
 * @example
 * getCountEventsWithinMilestonesFeatures(cards, 'at', 'basedt', 'client', 'pivot', '', [1, 3, 6]);
 */
export function getCountEventsWithinMilestonesFeatures(
  table: TableInput,
  time: string,
  baseDateColumn: string,
  by: Columns,
  pivot: Columns,
  label: string,
  months: readonly number[],
): ColumnTable {
  return milestones(table, { time, baseDateColumn, by, pivot, label, months });
}

/**
 * The counts, then `sum_<label>_3m` and so on. Sums skip nulls, and are 0 over nothing.
 *
 * @example
 * getCountsSumsValuesWithinMilestonesFeatures(cards, 'at', 'basedt', 'amount', 'client', 'pivot', 'mt', [1, 3]);
 */
export function getCountsSumsValuesWithinMilestonesFeatures(
  table: TableInput,
  time: string,
  baseDateColumn: string,
  value: string,
  by: Columns,
  pivot: Columns,
  label: string,
  months: readonly number[],
): ColumnTable {
  return milestones(table, { time, baseDateColumn, value, by, pivot, label, months });
}

/**
 * `ratio_a_b_c_d`: ln((S(a, b) + 1) / (S(c, d) + 1)) of interval sums, or null where that is undefined.
 *
 * @example
 * getRatioFeatures(cards, 'at', 'basedt', 'amount', 'client', 'pivot', [[1, 6, 6, 12]]);
 */
export function getRatioFeatures(
  table: TableInput,
  time: string,
  baseDateColumn: string,
  value: string,
  by: Columns,
  pivot: Columns,
  ratios: readonly Ratio[],
): ColumnTable {
  return milestones(table, { time, baseDateColumn, value, by, pivot, ratios });
}
