import {
  anatomyOf,
  childrenOf,
  expressionsOf,
  isNumeric,
  isTemporal,
  nodesOf,
  sourcesOf,
  valueSources,
  type ColumnReference,
  type KeyPair,
  type PlanNode,
  type TypedExpression,
} from '@featureloom/core/internal';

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
    ...expressionsOf(node, anatomyOf(node).origins.keys()).flatMap(({ input, value }) =>
      conversionsIn(value, input),
    ),
    ...keyDemands(node),
  ]);
  return [...new Map(demands.map((demand) => [JSON.stringify(demand), demand])).values()];
}

function tableColumn(column: ColumnReference): TableColumn[] {
  return sourcesOf(column).flatMap(({ node, name }) =>
    node.kind === 'scan' ? { table: node.table, name } : [],
  );
}

function conversionsIn(expression: TypedExpression, input: PlanNode): Demand[] {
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
  // The tables of a union must agree on a column's type, as those of a join must on a key's.
  if (node.kind === 'union') {
    const merged = node.schema.map(({ name }) => tableColumn({ node, name }));
    return merged.flatMap((columns) => (columns.length > 1 ? { kind: 'key', columns } : []));
  }
  if (node.kind === 'join') return pairs(node.left, node.right, node.keys);
  if (node.kind !== 'aggregate' || node.cutoff.kind !== 'table') return [];
  return pairs(node.cutoff.table, node.input, node.cutoff.keys);
}
