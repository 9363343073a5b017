import { columnsOf } from '../expression/nodes.js';
import type { TypedExpression } from '../expression/nodes.js';
import { namesOf } from '../schema.js';
import type { AggregateNode, JoinNode, PlanNode, SeriesNode, WindowNode } from './nodes.js';

/** An input of a node, and the names that the node reads from it. Names it lacks are harmless. */
type Need = readonly [input: PlanNode, columns: readonly string[]];

/** A node's inputs. Every walk over plans goes through here. */
export function inputsOf(node: PlanNode): PlanNode[] {
  return needsOf(node, new Set()).map(([input]) => input);
}

/** Every node under a root once, with inputs before the nodes that read them. */
export function nodesOf(root: PlanNode, found: Set<PlanNode> = new Set()): Set<PlanNode> {
  if (found.has(root)) return found;
  for (const input of inputsOf(root)) nodesOf(input, found);
  return found.add(root);
}

/** For each node, those of its columns that the root's result depends on. */
export function neededColumns(root: PlanNode): Map<PlanNode, Set<string>> {
  const nodes = [...nodesOf(root)].reverse();
  const needed = new Map(nodes.map((node) => [node, new Set<string>()]));
  needed.set(root, new Set(namesOf(root.schema)));
  for (const node of nodes) {
    for (const [input, columns] of needsOf(node, needed.get(node)!)) {
      const available = new Set(namesOf(input.schema));
      for (const name of columns) if (available.has(name)) needed.get(input)!.add(name);
    }
  }
  return needed;
}

/** For each table that a plan scans, the columns to read. */
export function scannedColumns(root: PlanNode): Map<string, Set<string>> {
  const tables = new Map<string, Set<string>>();
  for (const [node, columns] of neededColumns(root)) {
    if (node.kind !== 'scan') continue;
    tables.set(node.table, new Set([...(tables.get(node.table) ?? []), ...columns]));
  }
  return tables;
}

function read(...expressions: (TypedExpression | undefined)[]): string[] {
  return expressions.flatMap((expression) => (expression ? [...columnsOf(expression)] : []));
}

/** Wanted columns that a node passes on, rather than replaces. */
function passedOn(wanted: ReadonlySet<string>, made: readonly { name: string }[]): string[] {
  const replaced = new Set(namesOf(made));
  return [...wanted].filter((name) => !replaced.has(name));
}

function needsOf(node: PlanNode, wanted: ReadonlySet<string>): Need[] {
  const isWanted = ({ name }: { name: string }): boolean => wanted.has(name);
  switch (node.kind) {
    case 'scan':
    case 'values':
      return [];
    case 'filter':
      return [[node.input, [...wanted, ...read(node.condition)]]];
    case 'derive': {
      const sources = node.columns.filter(isWanted).flatMap(({ value }) => read(value));
      return [[node.input, [...passedOn(wanted, node.columns), ...sources]]];
    }
    case 'select':
      return [[node.input, node.columns.filter(isWanted).map(({ source }) => source)]];
    case 'join':
      return joinNeeds(node, wanted);
    case 'aggregate':
      return measureNeeds(node, wanted);
    case 'window':
      return windowNeeds(node, wanted);
    case 'series':
      return seriesNeeds(node, wanted);
  }
}

function joinNeeds(node: JoinNode, wanted: ReadonlySet<string>): Need[] {
  const { keys, asOf } = node;
  const sources = node.rightColumns
    .filter(({ name }) => wanted.has(name))
    .map(({ source }) => source);
  return [
    [node.left, [...wanted, ...keys.map((key) => key.left), ...read(asOf?.leftTime)]],
    [
      node.right,
      [...sources, ...keys.map((key) => key.right), ...read(asOf?.rightTime, asOf?.validTo)],
    ],
  ];
}

function measureNeeds(node: AggregateNode, wanted: ReadonlySet<string>): Need[] {
  const sources = node.measures
    .filter(({ name }) => wanted.has(name))
    .flatMap(({ of, categories }) => [...read(of), ...categories.map(({ column }) => column)]);
  const events: Need = [node.input, [...node.by, ...read(node.time, node.knownAt), ...sources]];
  if (node.cutoff.kind !== 'table') return [events];
  const { table, keys, time } = node.cutoff;
  return [events, [table, [...wanted, ...keys.map((key) => key.left), ...read(time)]]];
}

function windowNeeds(node: WindowNode, wanted: ReadonlySet<string>): Need[] {
  const sources = node.columns.flatMap(({ name, operation }) => {
    if (!wanted.has(name) || operation.kind === 'ranking') return [];
    return operation.kind === 'offset'
      ? read(operation.of, operation.fallback)
      : read(operation.aggregation.of);
  });
  const ordering = [...node.by, ...node.orderBy, ...read(node.time)];
  return [[node.input, [...passedOn(wanted, node.columns), ...ordering, ...sources]]];
}

function seriesNeeds(node: SeriesNode, wanted: ReadonlySet<string>): Need[] {
  const kept = node.operation.kind === 'decomposition' ? passedOn(wanted, node.columns) : [];
  return [[node.input, [...kept, ...node.by, ...read(node.time, node.value)]]];
}
