// A streamed node, and the steps on single rows that follow it, as a plan over a batch.
import {
  inputsOf,
  mapInputs,
  namesOf,
  neededColumns,
  nodesOf,
  scanNode,
  selectNode,
} from '@featureloom/core/internal';
import type { PlanNode } from '@featureloom/core/internal';

/** A node, and then each step that alone reads the one before it, and needs no other row. */
export function chainFrom(node: PlanNode, root: PlanNode): PlanNode[] {
  const readers = [...nodesOf(root)].filter((other) => inputsOf(other).includes(node));
  const isRowWise =
    readers.length === 1 && ['derive', 'select', 'filter'].includes(readers[0].kind);
  return isRowWise ? [node, ...chainFrom(readers[0], root)] : [node];
}

/** The columns that a node reads of each of its inputs, to give some of its own. */
export function columnsRead(node: PlanNode, columns: Iterable<string>): string[][] {
  const alone = mapInputs(node, ({ schema }) => scanNode('', schema));
  const needed = neededColumns(selectNode(alone, [...columns]));
  return inputsOf(alone).map((input) =>
    namesOf(input.schema).filter((name) => needed.get(input)!.has(name)),
  );
}

export interface BatchInputs {
  /** The chain's first node, with what a batch alone could not know. */
  readonly node: PlanNode;
  /** In place of the node's own. They need only the columns that are read. */
  readonly inputs: readonly PlanNode[];
  /** A further column of the input that the rows come from, with their place in the plan's order. */
  readonly rowNumber?: string;
}

/** Some columns of a chain's last step, which may include the row number. */
export function overBatch(
  chain: readonly PlanNode[],
  { node, inputs, rowNumber }: BatchInputs,
  columns: readonly string[],
): PlanNode {
  const own = columns.filter((name) => name !== rowNumber);
  const needed = neededColumns(selectNode(chain.at(-1)!, own));
  const last = chain.reduce<PlanNode | undefined>((below, step) => {
    const pending = below ? [below] : [...inputs];
    const copy = mapInputs(narrowed(below ? step : node, needed.get(step)!), () =>
      pending.shift()!,
    );
    return rowNumber ? passing(copy, rowNumber) : copy;
  }, undefined);
  return selectNode(last!, columns);
}

/** Without the measures of other passes, which would count against the memory of this one. */
function narrowed(node: PlanNode, needed: ReadonlySet<string>): PlanNode {
  if (node.kind !== 'aggregate') return node;
  const measures = node.measures.filter(({ name }) => needed.has(name));
  return { ...node, measures, schema: node.schema.filter(({ name }) => needed.has(name)) };
}

function passing(node: PlanNode, name: string): PlanNode {
  const schema = [...node.schema, { name, type: 'integer' as const }];
  if (node.kind !== 'select') return { ...node, schema };
  return { ...node, schema, columns: [...node.columns, { source: name, name }] };
}
