// Fetches through the nodes that treat each row on its own.

import { aggregatesOf, inputsOf, nodesOf, rowInputOf } from '@featureloom/core/internal';
import type { JoinNode, PlanNode } from '@featureloom/core/internal';
import type { Extension, PlanCompiler, RowChoice, RowFetcher, TreeRoute } from './asking.js';
import { asKeysOf, keepWanted, typedColumns, wantKeysOf, wantParts } from './key-cells.js';
import { runnerOf } from './node-runner.js';
import { pushToRight, pushToRows } from './push-down.js';

export function rowFetcher(node: PlanNode, choice: RowChoice, compiler: PlanCompiler): RowFetcher {
  const extend = compiler.extensionOf(node);
  const pushed = pushToRows(node, choice);
  const isWhole = pushed.parts.length === choice.keys.length;
  const input =
    isWhole || pushed.parts.length > 0
      ? compiler.fetcherOf(rowInputOf(node)!, pushed)
      : leftOfRight(node, choice, compiler);
  if (isWhole) {
    const keepsTime = !choice.time || pushed.time;
    return {
      fetch: (wanted, asking) => extend(input.fetch(wanted, asking), asking),
      tree: keepsTime && input.tree ? routeThrough(node, input.tree, extend, compiler) : undefined,
    };
  }
  return {
    fetch(wanted, asking) {
      const own = pushed.parts.length > 0 ? wantParts(wanted, pushed.parts) : wanted;
      return keepWanted(extend(input.fetch(own, asking), asking), choice, wanted, asking.context);
    },
  };
}

function routeThrough(
  node: PlanNode,
  below: TreeRoute,
  extend: Extension,
  { movesSnapshots }: PlanCompiler,
): TreeRoute | undefined {
  // A tree has its own order.
  if (node.kind === 'sort') return below;
  const others = inputsOf(node).toSpliced(node.kind === 'aggregate' ? -1 : 0, 1);
  const isAtSnapshot = others
    .flatMap(aggregatesOf)
    .some(({ cutoff }) => cutoff.kind === 'snapshots');
  // What is worked out from a tree is kept, so it must not depend on the call.
  if (movesSnapshots && isAtSnapshot) return undefined;
  const scans = others.flatMap((other) => [...nodesOf(other)]);
  return {
    use: below.use,
    extend: (rows, asking) => extend(below.extend(rows, asking), asking),
    lookups: [
      ...below.lookups,
      ...scans.flatMap((scan) => (scan.kind === 'scan' ? scan.table : [])),
    ],
  };
}

/** For a key that a join has brought: the left rows that match a right row with that key. */
function leftOfRight(node: PlanNode, choice: RowChoice, compiler: PlanCompiler): RowFetcher {
  const pushed = node.kind === 'join' ? pushToRight(node, choice) : undefined;
  if (node.kind !== 'join' || !pushed?.parts.length || node.keys.length === 0) {
    const fix = 'Use a key that one table has, or that is computed from the columns of one.';
    return compiler.refuse(node, 'computes a key by which no stored row can be found', fix);
  }
  const [leftKeys, rightKeys] = keysOfJoin(node);
  const right = compiler.fetcherOf(node.right, pushed);
  const { time, reach } = pushToRows(node, choice);
  const left = compiler.fetcherOf(node.left, { keys: leftKeys, withNulls: false, time, reach });
  const matching = { keys: asKeysOf(rightKeys, leftKeys), withNulls: false };
  return {
    fetch(wanted, asking) {
      const rows = right.fetch(wantParts(wanted, pushed.parts), asking);
      const { keys } = wantKeysOf(rows, matching, asking.context);
      return left.fetch({ ...wanted, keys }, asking);
    },
  };
}

export function joinExtension(node: JoinNode, compiler: PlanCompiler): Extension {
  if (node.how === 'right' || node.how === 'full') {
    const fix = 'Use a left or an inner join.';
    compiler.refuse(node, 'keeps the right rows that no left row matches', fix);
  }
  const [leftKeys, rightKeys] = keysOfJoin(node);
  const right = compiler.fetcherOf(node.right, { keys: rightKeys, withNulls: false });
  const matching = { keys: asKeysOf(leftKeys, rightKeys), withNulls: false };
  const run = runnerOf(node, compiler.neededOf(node));
  return (rows, asking) => {
    const wanted = wantKeysOf(rows, matching, asking.context);
    return run([rows, right.fetch(wanted, asking)], asking.context);
  };
}

function keysOfJoin(node: JoinNode): ReturnType<typeof typedColumns>[] {
  return (['left', 'right'] as const).map((side) =>
    typedColumns(
      node[side].schema,
      node.keys.map((key) => key[side]),
    ),
  );
}
