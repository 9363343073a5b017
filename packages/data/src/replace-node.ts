import { nodesOf } from '@featureloom/core/internal';
import type { PlanNode } from '@featureloom/core/internal';

/** A copy of a plan with one node swapped for another of the same schema. */
export function replaceNode(root: PlanNode, old: PlanNode, replacement: PlanNode): PlanNode {
  const copies = new Map<PlanNode, PlanNode>();
  const copyOf = (node: PlanNode): PlanNode => copies.get(node)!;
  for (const node of nodesOf(root)) {
    copies.set(node, node === old ? replacement : withInputs(node, copyOf));
  }
  return copyOf(root);
}

function withInputs(node: PlanNode, copyOf: (input: PlanNode) => PlanNode): PlanNode {
  if (node.kind === 'scan' || node.kind === 'values') return node;
  if (node.kind === 'join') return { ...node, left: copyOf(node.left), right: copyOf(node.right) };
  const input = copyOf(node.input);
  if (node.kind !== 'aggregate' || node.cutoff.kind !== 'table') return { ...node, input };
  return { ...node, input, cutoff: { ...node.cutoff, table: copyOf(node.cutoff.table) } };
}
