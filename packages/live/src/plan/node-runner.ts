import { mapInputs, scanNode, selectNode, type PlanNode } from '@featureloom/core/internal';
import { Executor, runHere } from '@featureloom/engine/internal';
import type { KernelContext, Relation } from '@featureloom/engine/internal';

export type NodeRunner = (inputs: readonly Relation[], context: KernelContext) => Relation;

/** Has the in-process engine compute some columns of one node, from the rows of its inputs. */
export function runnerOf(node: PlanNode, columns: Iterable<string>): NodeRunner {
  let count = 0;
  const alone = mapInputs(node, ({ schema }) => scanNode(String(count++), schema));
  const root = selectNode(alone, [...columns]);
  return (inputs, context) =>
    runHere(new Executor(({ table }) => inputs[Number(table)], context).run(root));
}
