// Lineage starts here. Each kind of node says, once, where its columns come from and what else it
// reads. The files beside this one, and the runner's checks, only ask questions of that.

import { column, columnsOf, type TypedExpression } from '../expression/nodes.js';
import { resolveExpression } from '../expression/resolve.js';
import { argumentsOf, type TypedAggregation } from '../plan/aggregations.js';
import type {
  AggregateNode,
  DeriveNode,
  JoinNode,
  PlanNode,
  SeriesNode,
  TargetEncoding,
  UnionNode,
  WindowNode,
} from '../plan/nodes.js';
import { rowInputOf } from '../plan/walk.js';
import { exactField, namesOf } from '../schema.js';
import { isFutureWindow } from '../time/window.js';

/** A column of a node's result. */
export interface ColumnReference {
  readonly node: PlanNode;
  readonly name: string;
}

/** How a node comes by one of its columns. A column of a table has none of these. */
export interface ColumnOrigin {
  /** The column of an input that this one repeats, perhaps under another name. */
  readonly copies?: ColumnReference;
  /** The columns of inputs that it is computed from, or that choose which value is copied. */
  readonly uses?: readonly ColumnReference[];
  /** Set where each row repeats one of `uses`, as in a union. */
  readonly isMerged?: boolean;
  readonly encoding?: TargetEncoding;
  /** The expressions over the node's first input that give or feed its values. */
  readonly values?: readonly TypedExpression[];
  readonly aggregation?: TypedAggregation;
  readonly isKey?: boolean;
  readonly isLabel?: boolean;
  /** Its position among the node's own measures or columns. */
  readonly index?: number;
}

/** An expression by which a node keeps, matches, groups or orders the rows of one of its inputs. */
export interface Control {
  readonly input: PlanNode;
  readonly value: TypedExpression;
}

export interface Anatomy {
  readonly controls: readonly Control[];
  /** The columns that the node does not simply pass on from the input that its rows come from. */
  readonly origins: ReadonlyMap<string, ColumnOrigin>;
}

type Origins = (readonly [string, ColumnOrigin])[];
type Parts = readonly [controls: Control[], origins: Origins];

const PARTS: { readonly [Node in PlanNode as Node['kind']]: (node: Node) => Parts } = {
  scan: () => [[], []],
  values: () => [[], []],
  filter: ({ input, condition }) => [controls(input, [], condition), []],
  select: ({ input, columns }) => [
    [],
    columns.map(({ name, source }) => [name, { copies: { node: input, name: source } }]),
  ],
  sort: ({ input, orderBy }) => [controls(input, namesOf(orderBy)), []],
  limit: () => [[], []],
  distinct: ({ input, by, orderBy }) => [controls(input, [...by, ...namesOf(orderBy)]), []],
  union: unionParts,
  derive: deriveParts,
  join: joinParts,
  aggregate: aggregateParts,
  window: windowParts,
  series: seriesParts,
};

const known = /* @__PURE__ */ new WeakMap<PlanNode, Anatomy>();

export function anatomyOf(node: PlanNode): Anatomy {
  if (!known.has(node)) {
    const [own, origins] = (PARTS[node.kind] as (node: PlanNode) => Parts)(node);
    known.set(node, { controls: own, origins: new Map(origins) });
  }
  return known.get(node)!;
}

export function columnOrigin({ node, name }: ColumnReference): ColumnOrigin {
  const origin = anatomyOf(node).origins.get(name);
  if (origin) return origin;
  const input = rowInputOf(node);
  return input ? { copies: { node: input, name } } : {};
}

export function references(node: PlanNode, names: Iterable<string>): ColumnReference[] {
  return Array.from(names, (name) => ({ node, name }));
}

export function referencesIn(
  node: PlanNode,
  ...expressions: (TypedExpression | undefined)[]
): ColumnReference[] {
  return expressions.flatMap((value) => (value ? references(node, columnsOf(value)) : []));
}

function controls(
  input: PlanNode,
  names: readonly string[],
  ...expressions: (TypedExpression | undefined)[]
): Control[] {
  const columns = names.map((name) => resolveExpression(column(name), input.schema));
  return [...columns, ...expressions].flatMap((value) => (value ? { input, value } : []));
}

function keysOf(node: PlanNode, names: readonly string[]): Origins {
  return names.map((name) => [name, { copies: { node, name }, isKey: true }]);
}

function deriveParts({ input, columns }: DeriveNode): Parts {
  const origins: Origins = columns.map(({ name, value, isLabel, encoding }, index) => {
    const uses = referencesIn(input, value);
    const made = value.kind === 'column' ? { copies: uses[0] } : { uses, values: [value], index };
    return [name, { ...made, isLabel, encoding }];
  });
  return [[], origins];
}

function unionParts({ inputs, schema }: UnionNode): Parts {
  const origins: Origins = schema.map(({ name }) => {
    const owners = inputs.filter((input) => exactField(input.schema, name));
    return [name, { uses: owners.map((node) => ({ node, name })), isMerged: true }];
  });
  return [[], origins];
}

function joinParts({ left, right, keys, asOf, rightColumns }: JoinNode): Parts {
  const [leftKeys, rightKeys] = [keys.map((key) => key.left), keys.map((key) => key.right)];
  const uses = references(left, leftKeys);
  const origins: Origins = rightColumns.map(({ name, source }) => {
    const copies = { node: right, name: source };
    // A fitted lookup table has no meaning of its own: what it gives follows from the keys.
    return [name, right.kind === 'values' ? { uses: [...uses, copies] } : { copies, uses }];
  });
  const ofRight = controls(right, rightKeys, asOf?.rightTime, asOf?.validTo);
  return [[...controls(left, leftKeys, asOf?.leftTime), ...ofRight], origins];
}

function aggregateParts({ input, by, time, knownAt, cutoff, measures }: AggregateNode): Parts {
  const times = referencesIn(input, time);
  const own: Origins = measures.map((aggregation, index) => {
    const { name, categories, window } = aggregation;
    const values = argumentsOf(aggregation);
    const splits = categories.map((category) => ({ node: input, name: category.column }));
    const uses = [...referencesIn(input, ...values), ...splits, ...times];
    return [name, { uses, values, aggregation, isLabel: isFutureWindow(window), index }];
  });
  const ofEvents = controls(input, by, time, knownAt);
  if (cutoff.kind === 'table') {
    const keys = cutoff.keys.map((key) => key.left);
    const named = cutoff.isIncidental
      ? []
      : keysOf(cutoff.table, [...keys, ...columnsOf(cutoff.time)]);
    return [ofEvents.concat(controls(cutoff.table, keys, cutoff.time)), named.concat(own)];
  }
  if (cutoff.kind === 'snapshots' && cutoff.column) own.push([cutoff.column, { isKey: true }]);
  if (cutoff.kind === 'periods') own.push([cutoff.column, { uses: times, isKey: true }]);
  return [ofEvents, keysOf(input, by).concat(own)];
}

function windowParts({ input, by, orderBy, time, columns }: WindowNode): Parts {
  const ordering = [...by, ...orderBy];
  const origins: Origins = columns.map(({ name, operation }, index) => {
    const aggregation = operation.kind === 'aggregate' ? operation.aggregation : undefined;
    const values = operation.kind === 'offset' ? [operation.of, operation.fallback] : [];
    if (aggregation) values.push(...argumentsOf(aggregation));
    const uses = [...referencesIn(input, ...values), ...references(input, ordering)];
    return [name, { uses, values, aggregation, index }];
  });
  return [controls(input, ordering, time), origins];
}

function seriesParts({ input, by, time, value, columns }: SeriesNode): Parts {
  const uses = referencesIn(input, value, time);
  const own: Origins = columns.map(({ name }, index) => [name, { uses, index }]);
  return [controls(input, by, time, value), keysOf(input, by).concat(own)];
}
