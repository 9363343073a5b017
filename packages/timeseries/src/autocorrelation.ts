import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { computeFrom } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { autocorrelationNode, type AutocorrelationOptions } from './series-node.js';

/**
 * Gives one row per series, sorted by key, with `acf_1` to `acf_<lags>`, or `pacf_1` onwards.
 *
 * ```ts
 * autocorrelation(readings, { by: 'machine', time: 'day', value: 'load', lags: 7 });
 * ```
 *
 * `pearson` skips pairs with a null value; `standard` and `partial` give such a series nulls and a
 * warning. A constant series, and a lag that the series is too short for, give null.
 */
export function autocorrelation(
  table: TableInput,
  options: AutocorrelationOptions & ComputeOptions,
): ColumnTable {
  const { timeZone, onWarning, ...series } = options;
  return computeFrom(table, { timeZone, onWarning }, (input) => autocorrelationNode(input, series));
}
