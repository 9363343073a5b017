import type { PlanNode } from '../plan/nodes.js';
import { anywhereIn, inputsOf, nodesOf } from '../plan/walk.js';
import { sortBehind } from '../plan/row-order.js';
import { namesOf } from '../schema.js';
import { anatomyOf, columnOrigin, references, referencesIn } from './anatomy.js';
import type { ColumnReference } from './anatomy.js';
import { perColumn } from './sources.js';

/** The columns that a node reads to give one of its own, but for the labels that a target encoding keeps apart. */
export function columnsBehind(column: ColumnReference): readonly ColumnReference[] {
  const { copies, uses = [], encoding } = columnOrigin(column);
  if (encoding) return references(inputsOf(column.node)[0], [encoding.of]);
  return copies ? [copies, ...uses] : uses;
}

/** Whether a column sees the future: it is a label of this plan, or is computed from one. */
const seesLabel: (column: ColumnReference) => boolean = /* @__PURE__ */ perColumn(
  (column) => columnOrigin(column).isLabel === true || columnsBehind(column).some(seesLabel),
);

/** Most plans have no label, and need no look at each column. */
export const holdsLabels = /* @__PURE__ */ anywhereIn((node) =>
  [...anatomyOf(node).origins.values()].some(({ isLabel }) => isLabel),
);

export function labelsOf(node: PlanNode): string[] {
  if (!holdsLabels(node)) return [];
  return namesOf(node.schema).filter((name) => seesLabel({ node, name }));
}

/** Whether labels decide which rows `node` has, in the part of its plan that follows `input`. */
export function labelsDecideRows(node: PlanNode, input: PlanNode): boolean {
  if (!holdsLabels(node)) return false;
  const earlier = nodesOf(input);
  return [...nodesOf(node)].some((part) => !earlier.has(part) && rowColumns(part).some(seesLabel));
}

/** The columns by which a node keeps, matches or groups rows. */
function rowColumns(node: PlanNode): ColumnReference[] {
  if (node.kind === 'aggregate') return references(node.input, node.by);
  if (node.kind === 'limit') {
    const sort = sortBehind(node);
    return sort ? references(sort.input, namesOf(sort.orderBy)) : [];
  }
  // Among all columns, the nulls that stand for a label change nothing.
  if (node.kind === 'distinct' && node.by.length === node.schema.length) return [];
  const picksRows =
    node.kind === 'join'
      ? node.how !== 'left' || node.many
      : ['filter', 'distinct'].includes(node.kind);
  return picksRows
    ? anatomyOf(node).controls.flatMap(({ input, value }) => referencesIn(input, value))
    : [];
}
