import { childrenOf, isNumeric, isTemporal, nodesOf } from '@featureloom/core/internal';
import type { KeyPair, PlanNode, TypedExpression } from '@featureloom/core/internal';
import { sourceOf } from './column-origins.js';
import type { ColumnReference } from './column-origins.js';
import { valueSources } from './value-sources.js';

/** A column of a table that a plan reads. */
export interface TableColumn {
  readonly table: string;
  readonly name: string;
}

/** Something that a plan does with columns as they are read. */
export type Demand =
  /** `parsedTime` is text that the engine would have to read as ISO 8601. */
  | { readonly kind: 'number' | 'time' | 'parsedTime'; readonly columns: readonly [TableColumn] }
  | { readonly kind: 'key'; readonly columns: readonly TableColumn[] };

/** The demands on columns of unknown type show as casts, so those types give the most. */
export function demandsOf(plans: readonly PlanNode[]): Demand[] {
  const nodes = new Set<PlanNode>();
  for (const plan of plans) nodesOf(plan, nodes);
  const demands = [...nodes].flatMap((node) => [
    ...expressionsOf(node).flatMap(([input, expressions]) =>
      [...new Set(expressions)].flatMap((expression) => conversionsIn(expression, input)),
    ),
    ...keyDemands(node),
  ]);
  return [...new Map(demands.map((demand) => [JSON.stringify(demand), demand])).values()];
}

function tableColumn(column: ColumnReference): TableColumn[] {
  const source = sourceOf(column);
  return source.node.kind === 'scan' ? [{ table: source.node.table, name: source.name }] : [];
}

function conversionsIn(expression: TypedExpression | undefined, input: PlanNode): Demand[] {
  if (!expression) return [];
  const children = childrenOf(expression);
  const [first] = children;
  const kind = conversionKind(expression);
  if (kind && first.kind === 'column') {
    const used = { node: input, name: first.name };
    const sources = kind === 'number' ? valueSources(used) : [used];
    return sources.flatMap(tableColumn).map((column) => ({ kind, columns: [column] }));
  }
  return children.flatMap((child) => conversionsIn(child, input));
}

function conversionKind(expression: TypedExpression): 'number' | 'time' | 'parsedTime' | undefined {
  if (expression.kind === 'call' && expression.name === 'to_timestamp') return 'parsedTime';
  if (expression.kind !== 'cast' || expression.value.type !== 'unknown') return undefined;
  if (isNumeric(expression.type)) return 'number';
  return isTemporal(expression.type) ? 'time' : undefined;
}

function keyDemands(node: PlanNode): Demand[] {
  const pairs = (left: PlanNode, right: PlanNode, keys: readonly KeyPair[]): Demand[] =>
    keys.map((key) => ({
      kind: 'key',
      columns: [
        { node: left, name: key.left },
        { node: right, name: key.right },
      ].flatMap(tableColumn),
    }));
  if (node.kind === 'join') return pairs(node.left, node.right, node.keys);
  if (node.kind !== 'aggregate' || node.cutoff.kind !== 'table') return [];
  return pairs(node.cutoff.table, node.input, node.cutoff.keys);
}

/** A node's expressions, by the input that they read. */
function expressionsOf(node: PlanNode): [PlanNode, (TypedExpression | undefined)[]][] {
  switch (node.kind) {
    case 'scan':
    case 'values':
    case 'select':
      return [];
    case 'filter':
      return [[node.input, [node.condition]]];
    case 'derive':
      return [[node.input, node.columns.map(({ value }) => value)]];
    case 'join':
      return [
        [node.left, [node.asOf?.leftTime]],
        [node.right, [node.asOf?.rightTime, node.asOf?.validTo]],
      ];
    case 'aggregate': {
      const { input, time, knownAt, measures, cutoff } = node;
      const events = [time, knownAt, ...measures.map(({ of }) => of)];
      if (cutoff.kind !== 'table') return [[input, events]];
      return [
        [input, events],
        [cutoff.table, [cutoff.time]],
      ];
    }
    case 'window': {
      const values = node.columns.map(({ operation }) => {
        if (operation.kind === 'ranking') return undefined;
        return operation.kind === 'offset' ? operation.of : operation.aggregation.of;
      });
      return [[node.input, [node.time, ...values]]];
    }
    case 'series':
      return [[node.input, [node.time, node.value]]];
  }
}
