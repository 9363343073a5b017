import type { AggregateNode, PlanNode } from './nodes.js';

/** A copy of a node that reads other inputs. This is the one place that says what its inputs are. */
export function mapInputs(node: PlanNode, map: (input: PlanNode) => PlanNode): PlanNode {
  if (node.kind === 'scan' || node.kind === 'values') return node;
  if (node.kind === 'union') return { ...node, inputs: node.inputs.map((input) => map(input)) };
  if (node.kind === 'join') return { ...node, left: map(node.left), right: map(node.right) };
  const input = map(node.input);
  if (node.kind !== 'aggregate' || node.cutoff.kind !== 'table') return { ...node, input };
  return { ...node, input, cutoff: { ...node.cutoff, table: map(node.cutoff.table) } };
}

export function inputsOf(node: PlanNode): PlanNode[] {
  const inputs: PlanNode[] = [];
  mapInputs(node, (input) => {
    inputs.push(input);
    return input;
  });
  return inputs;
}

/** The input that a node's rows come from: the left of a join, the table of cutoffs, a union's first. */
export function rowInputOf(node: PlanNode): PlanNode | undefined {
  return inputsOf(node).at(node.kind === 'aggregate' ? -1 : 0);
}

/** Every node under a root once, with inputs before the nodes that read them. */
export function nodesOf(root: PlanNode, found: Set<PlanNode> = new Set()): Set<PlanNode> {
  if (found.has(root)) return found;
  for (const input of inputsOf(root)) nodesOf(input, found);
  return found.add(root);
}

export function aggregatesOf(root: PlanNode): AggregateNode[] {
  return [...nodesOf(root)].filter((node) => node.kind === 'aggregate');
}

/** A plan with one node swapped for another of the same schema. What does not read it stays. */
export function replaceNode(root: PlanNode, old: PlanNode, replacement: PlanNode): PlanNode {
  const copies = new Map([[old, replacement]]);
  const copyOf = (node: PlanNode): PlanNode => copies.get(node) ?? node;
  for (const node of nodesOf(root)) {
    if (inputsOf(node).some((input) => copies.has(input)))
      copies.set(node, mapInputs(node, copyOf));
  }
  return copyOf(root);
}

/** Tells whether any node of a plan, or of the earlier calls behind it, passes a test. */
export function anywhereIn(test: (node: PlanNode) => boolean): (root: PlanNode) => boolean {
  const known = new WeakMap<PlanNode, boolean>();
  return function holds(node): boolean {
    const inputs = node.kind === 'scan' && node.earlier ? [node.earlier] : inputsOf(node);
    if (!known.has(node)) known.set(node, test(node) || inputs.some(holds));
    return known.get(node)!;
  };
}
