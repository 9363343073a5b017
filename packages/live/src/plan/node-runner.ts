import { mapInputs, scanNode, selectNode, type PlanNode } from '@featureloom/core/internal';
import { Executor, runHere } from '@featureloom/engine/internal';
import type { KernelContext, Relation } from '@featureloom/engine/internal';

export type NodeRunner = (inputs: readonly Relation[], context: KernelContext) => Relation;

/** Has the in-process engine compute some columns of one node, from the rows of its inputs. */
export function runnerOf(node: PlanNode, columns: Iterable<string>): NodeRunner {
  const places = new Map<PlanNode, number>();
  const alone = mapInputs(node, (input) => {
    // Messages show this name.
    const scan = scanNode(input.kind === 'scan' ? input.table : 'joined rows', input.schema);
    places.set(scan, places.size);
    return scan;
  });
  const root = selectNode(alone, [...columns]);
  return (inputs, context) =>
    runHere(new Executor((scan) => inputs[places.get(scan)!], context).run(root));
}
