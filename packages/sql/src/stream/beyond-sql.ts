import { childrenOf, columnOrigin, nameOfAggregate, quote } from '@featureloom/core/internal';
import type { PlanNode, TypedAggregation, TypedCall } from '@featureloom/core/internal';
import type { Frame, TypedExpression, WindowNode } from '@featureloom/core/internal';
import { formulaOf } from '../aggregate/formulas/formulas.js';
import type { Dialect } from '../dialect.js';
import { writerOf } from '../expression/functions.js';
import { mixesRowsAndTime } from '../window/frames.js';

/** What a dialect cannot express of a node's needed columns, if anything. */
export function beyondSql(
  node: PlanNode,
  needed: ReadonlySet<string>,
  dialect: Dialect,
): string | undefined {
  if (node.kind === 'series') return node.operation.kind;
  const lacked = aggregationsOf(node, needed).find((aggregation) => !formulaOf(aggregation));
  if (lacked) return `the aggregate ${quote(nameOfAggregate(lacked.agg))}`;
  if (node.kind === 'window' && !dialect.hasVariableFrames) {
    const isMixed = framesOf(node, needed).some(
      ({ frame }) => frame.kind === 'rows' && mixesRowsAndTime(frame),
    );
    return isMixed ? 'a size in rows with a shift by time' : undefined;
  }
  const lacking = (value: TypedExpression): TypedCall[] =>
    value.kind === 'call' && !writerOf(value, dialect)
      ? [value]
      : childrenOf(value).flatMap(lacking);
  const derived = node.kind === 'derive' ? node.columns.filter(({ name }) => needed.has(name)) : [];
  const values = node.kind === 'filter' ? [node.condition] : derived.map(({ value }) => value);
  const call = values.flatMap(lacking).at(0);
  return call && `this use of ${call.name}()`;
}

export function aggregationsOf(node: PlanNode, needed: ReadonlySet<string>): TypedAggregation[] {
  return [...needed].flatMap((name) => columnOrigin({ node, name }).aggregation ?? []);
}

export function framesOf(
  node: WindowNode,
  needed: ReadonlySet<string>,
): { frame: Frame; aggregation: TypedAggregation }[] {
  return node.columns.flatMap(({ name, operation }) =>
    needed.has(name) && operation.kind === 'aggregate' ? operation : [],
  );
}
