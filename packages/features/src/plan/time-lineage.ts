import { columnsOf } from '@featureloom/core/internal';
import type { PlanNode, TypedExpression } from '@featureloom/core/internal';
import { planBehind } from '@featureloom/engine/internal';

/** Where a column of times comes from. */
export interface Lineage {
  /** The step or table that first has it, and its name there. */
  readonly node: PlanNode;
  readonly name: string;
  /** The expressions that it has passed through since, the latest first. */
  readonly expressions: readonly TypedExpression[];
}

/** The column that a time is read from. */
export function timeColumn(time: TypedExpression | undefined): string | undefined {
  return time && [...columnsOf(time)].at(0);
}

export function lineageOf(node: PlanNode, name: string): Lineage {
  const value =
    node.kind === 'derive' ? node.columns.find((own) => own.name === name)?.value : undefined;
  const [input, source] = sourceOf(node, value ? timeColumn(value) : name);
  const earlier =
    input && source !== undefined ? lineageOf(input, source) : { node, name, expressions: [] };
  return value ? { ...earlier, expressions: [value, ...earlier.expressions] } : earlier;
}

export function haveOneOrigin(node: PlanNode, first: string, second: string): boolean {
  const [one, other] = [first, second].map((name) => lineageOf(node, name));
  return one.node === other.node && one.name === other.name;
}

/** The input that a node takes a column from, and its name there. */
function sourceOf(node: PlanNode, name: string | undefined): [input?: PlanNode, name?: string] {
  const isNamed = (column: { readonly name: string }): boolean => column.name === name;
  switch (node.kind) {
    case 'values':
      return [];
    case 'scan':
      return [planBehind(node), name];
    case 'filter':
    case 'derive':
      return [node.input, name];
    case 'select':
      return [node.input, node.columns.find(isNamed)?.source];
    case 'join': {
      const fromRight = node.rightColumns.find(isNamed);
      return fromRight ? [node.right, fromRight.source] : [node.left, name];
    }
    case 'aggregate':
      if (node.measures.some(isNamed)) return [];
      if (node.cutoff.kind === 'table') return [node.cutoff.table, name];
      return node.by.some((key) => key === name) ? [node.input, name] : [];
    case 'window':
    case 'series':
      return node.columns.some(isNamed) ? [] : [node.input, name];
  }
}
