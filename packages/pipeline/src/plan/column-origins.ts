import { columnsOf, isFutureWindow, namesOf } from '@featureloom/core/internal';
import type {
  AggregateNode,
  JoinNode,
  PlanNode,
  SeriesNode,
  TypedExpression,
  WindowNode,
} from '@featureloom/core/internal';

/** A column of a node's result. */
export interface ColumnReference {
  readonly node: PlanNode;
  readonly name: string;
}

/** How a node comes by one of its columns. */
export interface ColumnOrigin {
  /** The column of an input that this one repeats, perhaps under another name. */
  readonly copies?: ColumnReference;
  /** The columns of inputs that it is computed from. */
  readonly uses?: readonly ColumnReference[];
  readonly isKey?: boolean;
  readonly isLabel?: boolean;
  /** Its position among the node's own measures or columns. */
  readonly index?: number;
}

type Origins = (readonly [string, ColumnOrigin])[];

const known = new WeakMap<PlanNode, ReadonlyMap<string, ColumnOrigin>>();

export function columnOrigin({ node, name }: ColumnReference): ColumnOrigin {
  let origins = known.get(node);
  if (!origins) known.set(node, (origins = new Map(originsIn(node))));
  const origin = origins.get(name);
  if (origin || node.kind === 'scan' || node.kind === 'values') return origin ?? {};
  return { copies: { node: node.kind === 'join' ? node.left : node.input, name } };
}

/** Follows copies back to the node that makes or reads a column. */
export function sourceOf(column: ColumnReference): ColumnReference {
  const { copies } = columnOrigin(column);
  return copies ? sourceOf(copies) : column;
}

export function referencesIn(
  node: PlanNode,
  ...expressions: (TypedExpression | undefined)[]
): ColumnReference[] {
  const names = expressions.flatMap((expression) => (expression ? [...columnsOf(expression)] : []));
  return references(node, names);
}

export function references(node: PlanNode, names: readonly string[]): ColumnReference[] {
  return names.map((name) => ({ node, name }));
}

/** The columns that a node does not simply pass on from its first input. */
function originsIn(node: PlanNode): Origins {
  switch (node.kind) {
    case 'scan':
    case 'values':
    case 'filter':
      return [];
    case 'select':
      return node.columns.map(({ name, source }) => [name, copyOf(node.input, source)]);
    case 'derive':
      return node.columns.map(({ name, value }, index) => [
        name,
        value.kind === 'column'
          ? copyOf(node.input, value.name)
          : { uses: referencesIn(node.input, value), index },
      ]);
    case 'join':
      return joinOrigins(node);
    case 'aggregate':
      return aggregateOrigins(node);
    case 'window':
      return windowOrigins(node);
    case 'series':
      return seriesOrigins(node);
  }
}

function copyOf(node: PlanNode, name: string): ColumnOrigin {
  return { copies: { node, name } };
}

function keysOf(node: PlanNode, names: readonly string[]): Origins {
  return names.map((name) => [name, { ...copyOf(node, name), isKey: true }]);
}

function joinOrigins({ left, right, keys, rightColumns }: JoinNode): Origins {
  const leftKeys = keys.map((key) => ({ node: left, name: key.left }));
  // A fitted lookup table has no meaning of its own: what it gives follows from the keys.
  const uses = right.kind === 'values' ? leftKeys : undefined;
  return rightColumns.map(({ name, source }) => [name, uses ? { uses } : copyOf(right, source)]);
}

function aggregateOrigins({ input, by, time, cutoff, measures }: AggregateNode): Origins {
  const leading = cutoff.kind === 'table' ? cutoffOrigins(cutoff.table, cutoff) : keysOf(input, by);
  if (cutoff.kind === 'snapshots' && cutoff.column) leading.push([cutoff.column, { isKey: true }]);
  const timeColumns = referencesIn(input, time);
  return leading.concat(
    measures.map(({ name, of, categories, window }, index) => {
      const splits = categories.map(({ column }) => ({ node: input, name: column }));
      const uses = [...referencesIn(input, of), ...splits, ...timeColumns];
      return [name, { uses, isLabel: isFutureWindow(window), index }];
    }),
  );
}

/** All that a file of cutoffs holds identifies its rows. What earlier steps made is no key. */
function cutoffOrigins(
  table: PlanNode,
  cutoff: AggregateNode['cutoff'] & { kind: 'table' },
): Origins {
  const named = [...cutoff.keys.map((key) => key.left), ...columnsOf(cutoff.time)];
  return namesOf(table.schema).map((name) => {
    const isKey = named.includes(name) || sourceOf({ node: table, name }).node.kind === 'scan';
    return [name, { ...copyOf(table, name), isKey }];
  });
}

function windowOrigins({ input, by, orderBy, columns }: WindowNode): Origins {
  return columns.map(({ name, operation }, index) => {
    const values = [
      operation.kind === 'aggregate' ? operation.aggregation.of : undefined,
      ...(operation.kind === 'offset' ? [operation.of, operation.fallback] : []),
    ];
    const uses = [...referencesIn(input, ...values), ...references(input, [...by, ...orderBy])];
    return [name, { uses, index }];
  });
}

function seriesOrigins({ input, by, time, value, columns }: SeriesNode): Origins {
  const uses = referencesIn(input, value, time);
  return keysOf(input, by).concat(columns.map(({ name }, index) => [name, { uses, index }]));
}
