import { childrenOf } from '@featureloom/core/internal';
import type { AggregateName, TypedExpression } from '@featureloom/core/internal';
import { columnOrigin, sourceOf } from './column-origins.js';
import type { ColumnReference } from './column-origins.js';

/** Aggregates and functions whose result is one of their values, whatever its type. */
const PICKING_AGGREGATES: readonly AggregateName[] = ['min', 'max', 'first', 'last', 'mode'];
const PICKING_FUNCTIONS = ['case', 'coalesce', 'nullif', 'greatest', 'least'];

/** The columns of tables whose values a column may hold unchanged, and whose type it therefore has. */
export function valueSources(column: ColumnReference): ColumnReference[] {
  const found = [sourceOf(column)];
  for (const { node, name } of found) {
    if (!('input' in node)) continue;
    for (const picked of pickedColumns(expressionBehind({ node, name }))) {
      const source = sourceOf({ node: node.input, name: picked });
      const isSource = (other: ColumnReference): boolean =>
        other.node === source.node && other.name === source.name;
      if (!found.some(isSource)) found.push(source);
    }
  }
  return found.filter(({ node }) => node.kind === 'scan');
}

/** The columns, one of whose values an expression gives. */
export function pickedColumns(expression: TypedExpression | undefined): string[] {
  if (expression?.kind === 'column') return [expression.name];
  if (expression?.kind !== 'call' || !PICKING_FUNCTIONS.includes(expression.name)) return [];
  return childrenOf(expression).flatMap(pickedColumns);
}

function expressionBehind(column: ColumnReference): TypedExpression | undefined {
  const { node } = column;
  const { index } = columnOrigin(column);
  if (index === undefined) return undefined;
  if (node.kind === 'derive') return node.columns[index].value;
  const operation = node.kind === 'window' ? node.columns[index].operation : undefined;
  if (operation?.kind === 'offset') return operation.of;
  const rolling = operation?.kind === 'aggregate' ? operation.aggregation : undefined;
  const aggregation = node.kind === 'aggregate' ? node.measures[index] : rolling;
  return aggregation && PICKING_AGGREGATES.includes(aggregation.agg) ? aggregation.of : undefined;
}
