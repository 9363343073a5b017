import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { computeFrom } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { categorizeNode, rulesOf, type CategorizeOptions } from './categories/categorize.js';
import { imputeStep, type ImputeOptions } from './cleaning/impute.js';
import type { OutlierOptions } from './cleaning/outlier-methods.js';
import { outlierStep } from './cleaning/outliers.js';
import type { ColumnOperation } from './columns/operations.js';
import { transformStep } from './columns/transform-step.js';
import { groupNode, type GroupOptions } from './frames/group.js';
import { sessionsNode, type SessionsOptions } from './frames/sessions.js';
import { rollingNode, type WindowOptions } from './frames/window.js';
import { runStep } from './step.js';

/**
 * Gives each row its group's aggregates, and keeps the rows and their order. Nulls are skipped.
 *
 * @example
 * group(staff, { by: 'manager', features: { team: { agg: 'count' } } });
 */
export function group(
  table: TableInput,
  step: GroupOptions,
  options?: ComputeOptions,
): ColumnTable {
  return computeFrom(table, options, (input) => groupNode(input, step));
}

/**
 * Adds rolling aggregates, lags and ranks, and keeps the rows and their order. Aggregates skip
 * nulls, and are null over fewer than `minRows` values.
 *
 * @example
 * window(sales, { by: 'store', orderBy: 'day', size: 7, features: { week: { op: 'sum', of: 'units' } } });
 */
export function window(
  table: TableInput,
  step: WindowOptions,
  options?: ComputeOptions,
): ColumnTable {
  return computeFrom(table, options, (input) => rollingNode(input, step));
}

/**
 * Numbers each key's sessions from 1, and keeps the rows and their order.
 *
 * @example
 * sessions(clicks, { by: 'user', time: 'clicked_at', gap: '30min' });
 */
export function sessions(
  table: TableInput,
  step: SessionsOptions,
  options?: ComputeOptions,
): ColumnTable {
  return computeFrom(table, options, (input) => sessionsNode(input, step));
}

/**
 * Scales, bins, encodes or rewrites columns, learning from this same table. To reuse what is
 * learned, fit a `ColumnTransformer`. Null gives null, but all zeros in `oneHot`; `concat` skips it.
 *
 * @example
 * transform(sales, [{ op: 'zScore', of: 'price', as: 'price_z' }, { op: 'oneHot', of: 'store' }]);
 */
export function transform(
  table: TableInput,
  operations: readonly ColumnOperation[],
  options?: ComputeOptions,
): ColumnTable {
  return runStep(transformStep(operations), table, options);
}

/**
 * Fills nulls with the group's median (numbers) or mode, and failing that with the whole table's.
 * To reuse the fills, fit an `Imputer`.
 *
 * @example
 * impute(staff, { by: 'office', columns: ['salary', 'grade'] });
 */
export function impute(
  table: TableInput,
  step: ImputeOptions = {},
  options?: ComputeOptions,
): ColumnTable {
  return runStep(imputeStep(step), table, options);
}

/**
 * Drops, clips or blanks values far from the rest of their group. Null is never an outlier. To
 * reuse the bounds, fit an `OutlierFilter`.
 *
 * @example
 * outliers(staff, { by: 'office', columns: 'salary', method: 'iqr', action: 'clip' });
 */
export function outliers(
  table: TableInput,
  step: OutlierOptions = {},
  options?: ComputeOptions,
): ColumnTable {
  return runStep(outlierStep(step), table, options);
}

/**
 * Replaces free text with the first level that has a matching pattern. Null, and text that nothing
 * matches, give the default.
 *
 * @example
 * const levels = [{ name: 'HOURLY', match: 'no[tn][\\s-_]*exempt' }];
 * categorize(staff, { features: [{ name: 'status', default: 'SALARIED', levels }] });
 */
export function categorize(
  table: TableInput,
  step: CategorizeOptions,
  options?: ComputeOptions,
): ColumnTable {
  return computeFrom(table, options, (input) => categorizeNode(input, rulesOf(step)));
}
