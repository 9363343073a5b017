import {
  deriveNode,
  dropNode,
  filterNode,
  joinNode,
  openTable,
  quote,
  renameNode,
  selectNode,
  toNode,
  within,
} from '@featureloom/core/internal';
import type { ExpressionInput, JoinOptions, Lowering, PlanNode } from '@featureloom/core/internal';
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
