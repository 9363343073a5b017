import { checkCrossJoinSize, emptyJoinWarning, namesOf } from '@featureloom/core/internal';
import type { JoinNode } from '@featureloom/core/internal';
import { allocateIntegers } from '../columns/allocate.js';
import type { KernelContext } from '../context.js';
import { checkMemory } from '../memory-check.js';
import type { Work } from '../parallel/kernels.js';
import { takeOnAllThreads } from '../rows/reorder.js';
import { lazyRelation, type Relation } from '../tables/relation.js';

export function* runCrossJoin(
  node: JoinNode,
  [left, right]: readonly Relation[],
  needed: ReadonlySet<string>,
  context: KernelContext,
): Work<Relation> {
  checkCrossJoinSize(node, left.rowCount, right.rowCount);
  const rowCount = left.rowCount * right.rowCount;
  checkMemory(rowCount, node.schema.length);
  if (left.rowCount > 0 && rowCount === 0) context.warn(emptyJoinWarning(node));
  const [leftRows, rightRows] = pairsOf(left.rowCount, right.rowCount);
  const sources = new Map(node.rightColumns.map(({ name, source }) => [name, source]));
  const ofLeft = namesOf(left.schema).filter((name) => needed.has(name));
  const ofRight = [...needed].flatMap((name) => sources.get(name) ?? []);
  const repeated = yield* takeOnAllThreads(left, leftRows, ofLeft);
  const cycled = yield* takeOnAllThreads(right, rightRows, ofRight);
  return lazyRelation(node.schema, rowCount, (name) =>
    sources.has(name) ? cycled.column(sources.get(name)!) : repeated.column(name),
  );
}

function pairsOf(leftCount: number, rightCount: number): Int32Array[] {
  const left = allocateIntegers(leftCount * rightCount);
  const right = allocateIntegers(left.length);
  for (let row = 0, pair = 0; row < leftCount; row++) {
    for (let match = 0; match < rightCount; match++, pair++) {
      left[pair] = row;
      right[pair] = match;
    }
  }
  return [left, right];
}
