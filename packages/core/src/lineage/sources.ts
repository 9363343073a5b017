import { descriptorOf } from '../aggregates/choose-aggregate.js';
import { childrenOf, columnsOf, type TypedExpression } from '../expression/nodes.js';
import type { PlanNode } from '../plan/nodes.js';
import { inputsOf } from '../plan/walk.js';
import { exactField } from '../schema.js';
import { columnOrigin, references, type ColumnReference } from './anatomy.js';

/** Functions whose result is one of their values, whatever its type. */
const PICKING_FUNCTIONS = ['case', 'coalesce', 'nullif', 'greatest', 'least'];

/** Where a column of times comes from. */
export interface TimeSource extends ColumnReference {
  /** The expressions that it has passed through since, the latest first. */
  readonly expressions: readonly TypedExpression[];
}

/** Follows copies back to the node that makes or reads a column. */
export function sourceOf(column: ColumnReference): ColumnReference {
  const { copies } = columnOrigin(column);
  return copies ? sourceOf(copies) : column;
}

/** `sourceOf`, which also goes into each table of a union. */
export function sourcesOf(column: ColumnReference): ColumnReference[] {
  const source = sourceOf(column);
  const { isMerged, uses } = columnOrigin(source);
  return isMerged ? uses!.flatMap(sourcesOf) : [source];
}

/** For a column of a table that an earlier call gave, the same column in that call's plan. */
export function earlierColumn({ node, name }: ColumnReference): ColumnReference | undefined {
  const earlier = node.kind === 'scan' ? node.earlier : undefined;
  return earlier && exactField(earlier.schema, name) && { node: earlier, name };
}

/** Whether a column says which row it is: a key, a snapshot or a column of a file of cutoffs. */
export function isKeyColumn(column: ColumnReference): boolean {
  const { isKey, copies, isMerged, uses } = columnOrigin(column);
  if (isMerged) return uses!.every(isKeyColumn);
  if (isKey || !copies) return isKey === true;
  const cutoff = column.node.kind === 'aggregate' ? column.node.cutoff : undefined;
  const namesRows = cutoff && !(cutoff.kind === 'table' && cutoff.isIncidental);
  return (namesRows && sourceOf(copies).node.kind === 'scan') || isKeyColumn(copies);
}

/** The column that a time is read from. */
export function timeColumn(time: TypedExpression | undefined): string | undefined {
  return time && [...columnsOf(time)].at(0);
}

/** Follows a time back through copies, conversions and earlier calls. */
export function timeSourceOf(column: ColumnReference): TimeSource {
  const source = sourceOf(column);
  const { uses = [], values = [] } = ['derive', 'union'].includes(source.node.kind)
    ? columnOrigin(source)
    : {};
  const before = uses.at(0) ?? earlierColumn(source);
  const first = before ? timeSourceOf(before) : { ...source, expressions: [] };
  return { ...first, expressions: [...values, ...first.expressions] };
}

/** The columns of tables whose values a column may hold unchanged, and whose type it therefore has. */
export function valueSources(column: ColumnReference): ColumnReference[] {
  const found = sourcesOf(column);
  for (const { node, name } of found) {
    const { values, aggregation } = columnOrigin({ node, name });
    if (!values || (aggregation && !descriptorOf(aggregation.agg).picks)) continue;
    for (const source of references(inputsOf(node)[0], pickedColumns(values[0])).flatMap(
      sourcesOf,
    )) {
      if (!found.some((other) => isSameColumn(other, source))) found.push(source);
    }
  }
  return found.filter(({ node }) => node.kind === 'scan');
}

export function isSameColumn(one: ColumnReference, other: ColumnReference): boolean {
  return one.node === other.node && one.name === other.name;
}

/** The columns, one of whose values an expression gives. */
function pickedColumns(expression: TypedExpression | undefined): string[] {
  if (expression?.kind === 'column') return [expression.name];
  if (expression?.kind !== 'call' || !PICKING_FUNCTIONS.includes(expression.name)) return [];
  return childrenOf(expression).flatMap(pickedColumns);
}

/** Asks a question of each column only once, since plans share their parts. */
export function perColumn<Answer>(
  ask: (column: ColumnReference) => Answer,
): (column: ColumnReference) => Answer {
  const known = new WeakMap<PlanNode, Map<string, Answer>>();
  return (column) => {
    const answers = known.get(column.node) ?? new Map<string, Answer>();
    known.set(column.node, answers);
    if (!answers.has(column.name)) answers.set(column.name, ask(column));
    return answers.get(column.name)!;
  };
}
