import { expressionsOf, sourceOf } from '@featureloom/core/internal';
import type { PlanNode, TypedExpression } from '@featureloom/core/internal';

export interface ParsedTime {
  readonly table: string;
  /** Over the table's own columns. */
  readonly value: TypedExpression;
}

/** The columns of tables that a node takes as its times, and that hold them as text. */
export function parsedTimes(node: PlanNode, needed: ReadonlySet<string>): ParsedTime[] {
  return expressionsOf(node, needed).flatMap(({ input, value }) => {
    if (value.kind !== 'call' || value.name !== 'to_timestamp') return [];
    const [text] = value.args;
    const source = text.kind === 'column' && sourceOf({ node: input, name: text.name });
    if (!source || source.node.kind !== 'scan') return [];
    const args = [{ kind: 'column', name: source.name, type: text.type } as const];
    return { table: source.node.table, value: { ...value, args } };
  });
}
