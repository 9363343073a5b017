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

/**
 * What is known of a node's keys. `sparse`: each has so few cutoffs that they can meet all of its events.
 * `crowded`: one has so many events that windows are read off running totals, as all of the node's can be.
 */
export type Density = 'sparse' | 'crowded';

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
  densityOf(node: PlanNode): Density | undefined;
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
