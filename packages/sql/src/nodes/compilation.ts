import type { Field, PlanNode } from '@featureloom/core/internal';
import type { Sql } from '../dialect.js';
import type { SqlSource } from '../source.js';
import type { Statement } from '../statement.js';

/** The step that gives a node's rows. */
export interface Subquery {
  readonly name: string;
  /** Columns that sort the rows into their order, from `Statement.newOrder`. Empty if not needed. */
  readonly order: readonly string[];
}

/** What the writer of a node can ask for. */
export interface Compilation {
  readonly statement: Statement;
  stepOf(node: PlanNode): Subquery;
  sourceOf(table: string): SqlSource;
  /** The columns that something reads from a node. Its step has these, and may have more. */
  fieldsOf(node: PlanNode): Field[];
  /** The identifiers of those columns. */
  columnsOf(node: PlanNode): Sql[];
  /** Whether anything depends on the order of a node's rows. */
  isOrdered(node: PlanNode): boolean;
  /** Whether windows of time are to be read off running totals. All of the node's then can be. */
  isCrowded(node: PlanNode): boolean;
}

/** Copies the values that order a node's rows to columns that no later node drops or replaces. */
export function keepOrder(
  node: PlanNode,
  values: readonly Sql[],
  compilation: Compilation,
): { order: string[]; columns: string[] } {
  const kept = compilation.isOrdered(node) ? values : [];
  const order = kept.map(() => compilation.statement.newOrder());
  return { order, columns: kept.map((value, index) => `${value} AS ${order[index]}`) };
}
