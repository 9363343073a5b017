import { inputsOf, nodesOf, printExpression, quote, rowInputOf } from '@featureloom/core/internal';
import type { PlanNode, Warning } from '@featureloom/core/internal';
import type { Routine } from '../routine.js';

type CountRows = (node: PlanNode) => Routine<number>;

/** Names each step that was given rows and left none. `rowCount` is that of the result. */
export function* noRowsWarnings(
  root: PlanNode,
  rowCount: number | undefined,
  countRows: CountRows,
): Routine<Warning[]> {
  const warnings: Warning[] = [];
  // Rows in the result prove that the steps before it left some, but say nothing of these.
  const sides = [...nodesOf(root)].flatMap((node) =>
    inputsOf(node).filter((input) => input !== supplierOf(node)),
  );
  for (const end of new Set(rowCount ? sides : [root, ...sides])) {
    const chain: PlanNode[] = [];
    for (let node: PlanNode | undefined = end; node; node = supplierOf(node)) chain.push(node);
    const suspects = chain.filter((node) => titleOf(node) !== undefined);
    for (const node of suspects) {
      if ((yield* countRows(node)) > 0) break;
      const given = yield* countRows(supplierOf(node)!);
      const message = `${titleOf(node)} leaves no rows of ${given.toLocaleString('en-US')}.`;
      const own = node.kind === 'filter' ? node.whenEmpty : undefined;
      if (!own && given === 0) continue;
      warnings.push(own ?? { code: 'NO_ROWS', message });
      break;
    }
  }
  return warnings;
}

/** The input without whose rows a node has none. */
function supplierOf(node: PlanNode): PlanNode | undefined {
  const isOneRow =
    node.kind === 'aggregate' &&
    ['none', 'snapshots'].includes(node.cutoff.kind) &&
    node.by.length === 0;
  const takesRight = node.kind === 'join' && (node.how === 'right' || node.how === 'full');
  return isOneRow || takesRight || node.kind === 'union' ? undefined : rowInputOf(node);
}

/** What to call a step that can drop rows. An inner join that matches nothing has its own warning. */
function titleOf(node: PlanNode): string | undefined {
  if (node.kind === 'filter')
    return node.title ?? `The filter ${quote(printExpression(node.condition))}`;
  if (node.kind === 'join' && node.how === 'anti') return 'The anti join';
  if (node.kind === 'aggregate' && node.cutoff.kind === 'periods')
    return 'The resample, whose "to" is before the first event or "from" after the last,';
  if (node.kind !== 'aggregate' || node.cutoff.kind !== 'snapshots' || node.by.length === 0)
    return undefined;
  return `The snapshot ${node.cutoff.days.at(-1)}, before whose end no event lies,`;
}
