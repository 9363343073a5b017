import type { UnionNode } from '@featureloom/core/internal';
import type { PlanCompiler, RowChoice, RowFetcher } from './asking.js';
import { runnerOf } from './node-runner.js';
import { pushToPart } from './push-down.js';

export function unionFetcher(
  node: UnionNode,
  choice: RowChoice,
  compiler: PlanCompiler,
): RowFetcher {
  const inputs = node.inputs.map((input) =>
    compiler.fetcherOf(input, pushToPart(node, input, choice)),
  );
  const run = runnerOf(node, compiler.neededOf(node));
  return {
    fetch: (wanted, asking) =>
      run(
        inputs.map((input) => input.fetch(wanted, asking)),
        asking.context,
      ),
  };
}
