import { emptyJoinWarning, nodesOf, selectNode } from '@featureloom/core/internal';
import type { AggregateNode, JoinNode, PlanNode, Warning } from '@featureloom/core/internal';

/** A warning that is due if `matches` has no row although every one of `inputs` has. */
export interface MatchCheck {
  readonly node: PlanNode;
  readonly matches: PlanNode;
  readonly inputs: readonly PlanNode[];
  readonly warning: Warning;
}

export function matchChecks(root: PlanNode): MatchCheck[] {
  return [...nodesOf(root)].flatMap((node) => {
    if (node.kind === 'aggregate') return cutoffCheck(node);
    // A table held in the plan is a fitted step's lookup, which new rows may well miss.
    return node.kind === 'join' && node.right.kind !== 'values' ? joinCheck(node) : [];
  });
}

function rowsOnly(node: PlanNode): PlanNode {
  return selectNode(node, []);
}

function semiJoin(join: Pick<JoinNode, 'left' | 'right' | 'keys' | 'asOf'>): PlanNode {
  const { schema } = join.left;
  return rowsOnly({ ...join, kind: 'join', how: 'semi', many: false, rightColumns: [], schema });
}

function joinCheck(node: JoinNode): MatchCheck {
  const warning = emptyJoinWarning(node);
  return { node, matches: semiJoin(node), inputs: [rowsOnly(node.left)], warning };
}

function cutoffCheck(node: AggregateNode): MatchCheck[] {
  const { cutoff, input } = node;
  if (cutoff.kind !== 'table' || cutoff.keys.length === 0) return [];
  const keys = cutoff.keys.map(({ left, right }) => ({ left: right, right: left }));
  const message =
    'No key of the cutoffs occurs in the events, so every feature is empty. ' +
    'Check that both tables write the key the same way.';
  const matches = semiJoin({ left: input, right: cutoff.table, keys });
  const inputs = [cutoff.table, input].map(rowsOnly);
  return [{ node, matches, inputs, warning: { code: 'EMPTY_JOIN', message } }];
}
