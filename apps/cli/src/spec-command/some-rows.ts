import {
  call,
  column,
  deriveNode,
  dropNode,
  filterNode,
  literal,
  unusedName,
  windowNode,
} from '@featureloom/core/internal';
import type { ExpressionNode, PlanNode } from '@featureloom/core/internal';

/** The first `count` rows. */
export function firstRows(input: PlanNode, count: number): PlanNode {
  return byPosition(input, (position) => call('less_or_equal', position, literal(count)));
}

/** About a `share` of the rows. Steps of the golden ratio keep clear of any cycle in their order. */
export function sampledRows(input: PlanNode, share: number): PlanNode {
  return byPosition(input, (position) => {
    const turns = call('multiply', position, literal((Math.sqrt(5) - 1) / 2));
    return call('less', call('subtract', turns, call('floor', turns)), literal(share));
  });
}

function byPosition(
  input: PlanNode,
  keeps: (position: ExpressionNode) => ExpressionNode,
): PlanNode {
  const name = unusedName(input.schema, 'row position');
  // Ties keep their order, so numbering by a constant numbers the rows as they come.
  const numbered = windowNode(deriveNode(input, [{ name, value: literal(0) }]), {
    orderBy: [name],
    columns: [{ name, operation: { kind: 'ranking', ranking: 'rowNumber' } }],
  });
  return dropNode(filterNode(numbered, keeps(column(name))), [name]);
}
