import {
  deriveNode,
  distinctNode,
  dropNode,
  limitNode,
  sortNode,
  unionNode,
  filterNode,
  joinNode,
  openTable,
  quote,
  renameNode,
  selectNode,
  toNode,
  within,
} from '@featureloom/core/internal';
import type {
  DistinctOptions,
  SortColumn,
  ExpressionInput,
  JoinOptions,
  Lowering,
  PlanNode,
} from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import { computeFrom, runNow, toResult, type ComputeOptions } from './runner/compute.js';
import type { TableInput } from './tables/to-relation.js';

/**
 * Keeps the rows where a condition is true. Where it is null, the row goes.
 *
 * @example
 * filter(sales, "amount > 0 and country in ('FR', 'DE')");
 */
export function filter(
  table: TableInput,
  condition: ExpressionInput<'boolean'>,
  options?: ComputeOptions,
): ColumnTable {
  return computeFrom(table, options, (input) => filterNode(input, toNode(condition)));
}

/**
 * Adds or replaces columns. Each expression sees the ones before it, and nulls follow SQL.
 *
 * @example
 * derive(sales, { net: 'amount - discount', large: 'net > 100' });
 */
export function derive(
  table: TableInput,
  columns: Readonly<Record<string, ExpressionInput | number | boolean>>,
  options?: ComputeOptions,
): ColumnTable {
  const named = Object.entries(columns).map(([name, value]) => ({
    name,
    value: within({ place: `column ${quote(name)}` }, () => toNode(value)),
  }));
  return computeFrom(table, options, (input) => deriveNode(input, named));
}

/** Keeps these columns, in this order. */
export function select(
  table: TableInput,
  names: readonly string[],
  options?: ComputeOptions,
): ColumnTable {
  return computeFrom(table, options, (input) => selectNode(input, names));
}

/** Keeps all columns but these. */
export function drop(
  table: TableInput,
  names: readonly string[],
  options?: ComputeOptions,
): ColumnTable {
  return computeFrom(table, options, (input) => dropNode(input, names));
}

/** Renames columns by `{ old: new }`, all at once. */
export function rename(
  table: TableInput,
  names: Readonly<Record<string, string>>,
  options?: ComputeOptions,
): ColumnTable {
  return computeFrom(table, options, (input) => renameNode(input, Object.entries(names)));
}

/**
 * Sorts the rows. Ties keep their order, nulls come last, and text sorts by code point.
 *
 * @example
 * sort(sales, ['store', { amount: 'desc' }]);
 */
export function sort(
  table: TableInput,
  columns: SortColumn | readonly SortColumn[],
  options?: ComputeOptions,
): ColumnTable {
  return computeFrom(table, options, (input) => sortNode(input, columns));
}

/** Keeps the first `count` rows. */
export function limit(table: TableInput, count: number, options?: ComputeOptions): ColumnTable {
  return computeFrom(table, options, (input) => limitNode(input, count));
}

/**
 * Keeps one row for each key. The rows that are kept keep their order.
 *
 * @example
 * distinct(orders, { by: 'order_id', orderBy: 'updated_at', keep: 'last' });
 */
export function distinct(
  table: TableInput,
  step: DistinctOptions = {},
  options?: ComputeOptions,
): ColumnTable {
  return computeFrom(table, options, (input) => distinctNode(input, step));
}

/**
 * Appends tables. Columns match by name, a missing one is null, and integers widen to floats.
 *
 * @example
 * union(webSales, [shopSales]);
 */
export function union(
  table: TableInput,
  others: TableInput | readonly TableInput[],
  options: ComputeOptions = {},
): ColumnTable {
  const tables = [table, others].flat();
  const names = tables.map((_, index) => `table ${index + 1}`);
  function* lower(): Lowering<{ root: PlanNode }> {
    const inputs: PlanNode[] = [];
    for (const [index, name] of names.entries())
      inputs.push(yield* openTable({ name, table: tables[index] }));
    return { root: unionNode(inputs, names) };
  }
  return runNow(options, lower, toResult);
}

/**
 * Joins two tables and keeps the left one's order. Null keys match nothing, and a right key that
 * occurs twice is an error unless `many` is set.
 *
 * @example
 * join(sales, products, { on: 'product_id' });
 * join(sales, prices, { on: 'product_id', asOf: { time: 'sold_at', rightTime: 'set_at' } });
 */
export function join(
  left: TableInput,
  right: TableInput,
  options: JoinOptions & ComputeOptions,
): ColumnTable {
  const { timeZone, onWarning, ...joinOptions } = options;
  function* lower(): Lowering<{ root: PlanNode }> {
    const first = yield* openTable({ name: 'left', table: left });
    return {
      root: joinNode(first, yield* openTable({ name: 'right', table: right }), joinOptions),
    };
  }
  return runNow({ timeZone, onWarning }, lower, toResult);
}
