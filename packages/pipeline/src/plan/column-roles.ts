import { inputsOf, isFutureWindow, namesOf, nodesOf } from '@featureloom/core/internal';
import type { PlanNode } from '@featureloom/core/internal';
import { columnOrigin, references, referencesIn } from './column-origins.js';
import type { ColumnReference } from './column-origins.js';

/** Whether a column says which row it is: a key, a snapshot or a column of the cutoffs. */
export function isKey(column: ColumnReference): boolean {
  const origin = columnOrigin(column);
  return origin.isKey === true || (origin.copies !== undefined && isKey(origin.copies));
}

/** Finds the columns that see the future: labels, and all that is computed from them. */
export class LabelTracker {
  readonly #standIns = new Map<PlanNode, readonly string[]>();
  readonly #answers = new Map<PlanNode, Map<string, boolean>>();

  /** Counts the null columns that take the place of labels during scoring as labels. */
  addStandIns(node: PlanNode, names: readonly string[]): void {
    this.#standIns.set(node, names);
  }

  labelsOf(node: PlanNode): string[] {
    if (!this.hasLabels(node)) return [];
    return namesOf(node.schema).filter((name) => this.isLabel({ node, name }));
  }

  /** Whether labels decide which rows `node` has, in the part of its plan that follows `input`. */
  decidesRows(node: PlanNode, input: PlanNode): boolean {
    if (!this.hasLabels(node)) return false;
    const earlier = nodesOf(input);
    const added = [...nodesOf(node)].filter((part) => !earlier.has(part));
    return added.flatMap(rowColumns).some((column) => this.isLabel(column));
  }

  private hasLabels(root: PlanNode): boolean {
    return [...nodesOf(root)].some(
      (node) =>
        this.#standIns.has(node) ||
        (node.kind === 'aggregate' && node.measures.some(({ window }) => isFutureWindow(window))),
    );
  }

  private isLabel(column: ColumnReference): boolean {
    const { node, name } = column;
    let answers = this.#answers.get(node);
    if (!answers) this.#answers.set(node, (answers = new Map<string, boolean>()));
    let answer = answers.get(name);
    if (answer === undefined) {
      const { copies, uses = copies ? [copies] : [], isLabel = false } = columnOrigin(column);
      const isStandIn = this.#standIns.get(node)?.includes(name) ?? false;
      answer = isLabel || isStandIn || uses.some((used) => this.isLabel(used));
      answers.set(name, answer);
    }
    return answer;
  }
}

/** The columns by which a node keeps, matches or groups rows. */
function rowColumns(node: PlanNode): ColumnReference[] {
  const [input] = inputsOf(node);
  if (node.kind === 'filter') return referencesIn(input, node.condition);
  if (node.kind === 'aggregate') return references(input, node.by);
  if (node.kind !== 'join' || (node.how === 'left' && !node.many)) return [];
  return node.keys.flatMap(({ left, right }) => [
    { node: node.left, name: left },
    { node: node.right, name: right },
  ]);
}
