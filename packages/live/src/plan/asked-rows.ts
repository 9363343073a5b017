// One table may be both the cutoffs and the events. So the nodes whose rows come from the asked
// rows are copied, to read a table of their own, and the rest go on reading the stored tables.

import {
  aggregatesOf,
  isSameColumn,
  mapInputs,
  rowInputOf,
  sourceOf,
} from '@featureloom/core/internal';
import type { AggregateNode, JoinNode, PlanNode, ScanNode } from '@featureloom/core/internal';
import type { PlanCompiler } from './asking.js';
import { atInstant, type CutoffAggregate } from './instant.js';

export interface AskedPlan {
  readonly root: PlanNode;
  /** The node that stands for the asked rows. */
  readonly asked: ScanNode;
  /** There if keys are asked for, instead of rows of cutoffs. */
  readonly snapshot?: CutoffAggregate;
  /** By their copies, which are the nodes whose rows come from the asked ones. */
  readonly originals: ReadonlyMap<PlanNode, PlanNode>;
}

export function separateAsked(root: PlanNode, refuse: PlanCompiler['refuse']): AskedPlan {
  const start = rowLine(root).at(-1)!;
  const snapshot = start.kind === 'aggregate' ? movable(start, root, refuse) : undefined;
  const asked = (snapshot?.cutoff.table ?? { ...start }) as ScanNode;
  const copies = new Map<PlanNode, PlanNode>([[start, snapshot ?? asked]]);
  const copyOf = (node: PlanNode): PlanNode =>
    copies.get(node) ?? copies.set(node, copy(node)).get(node)!;
  const copy = (node: PlanNode): PlanNode => {
    if (node.kind === 'join') {
      const right = joinsOwnFeatures(node, start) ? copyOf(node.right) : node.right;
      return { ...node, left: copyOf(node.left), right };
    }
    if (node.kind === 'aggregate' && node.cutoff.kind === 'table')
      return { ...node, cutoff: { ...node.cutoff, table: copyOf(node.cutoff.table) } };
    return mapInputs(node, (input) => (input === rowInputOf(node) ? copyOf(input) : input));
  };
  const copied = copyOf(root);
  const originals = new Map(Array.from(copies, ([node, own]) => [own, node]));
  return { root: copied, asked, snapshot, originals };
}

/** The nodes that a node's rows come through, down to a table or to an aggregate that makes them. */
function rowLine(root: PlanNode): PlanNode[] {
  const line: PlanNode[] = [];
  for (let node: PlanNode | undefined = root; node; node = rowInputOf(node)) {
    line.push(node);
    if (node.kind === 'aggregate' && node.cutoff.kind !== 'table') break;
  }
  return line;
}

/** Whether the right side has features for the same cutoffs, and each row is joined to its own. */
function joinsOwnFeatures({ left, right, keys, asOf }: JoinNode, start: PlanNode): boolean {
  const line = rowLine(right);
  if (asOf || line.at(-1) !== start || start.kind !== 'scan') return false;
  const isOwn = (key: JoinNode['keys'][number]): boolean =>
    isSameColumn(
      sourceOf({ node: left, name: key.left }),
      sourceOf({ node: right, name: key.right }),
    );
  return line.some(({ kind }) => kind === 'aggregate') && keys.length > 0 && keys.every(isOwn);
}

function movable(
  node: AggregateNode,
  root: PlanNode,
  refuse: PlanCompiler['refuse'],
): CutoffAggregate {
  if (node.cutoff.kind === 'periods') refusePeriods(node, refuse);
  if (node.cutoff.kind !== 'snapshots')
    return refuse(node, 'has no cutoff', 'Give it "snapshot", "snapshots" or "cutoffs".');
  const days = node.cutoff.days.join();
  for (const other of aggregatesOf(root)) {
    if (other.cutoff.kind === 'snapshots' && other.cutoff.days.join() !== days)
      refuse(other, 'has other snapshot days than the result', 'Use a window such as 1m..2m.');
  }
  return atInstant(node);
}

export function refusePeriods(node: PlanNode, refuse: PlanCompiler['refuse']): never {
  const fix = 'Use an "aggregate" with a window for each period, such as 1d..2d.';
  return refuse(node, 'makes rows for periods that all keys share', fix);
}
