import {
  counted,
  inputsOf,
  listed,
  namesOf,
  neededColumns,
  nodesOf,
  printExpression,
  quote,
} from '@featureloom/core/internal';
import type { AggregateNode, PlanNode } from '@featureloom/core/internal';

const MOST_NAMES = 8;

/** One operation of a plan. */
export interface PlanOperation {
  /** Such as `scan`, `join` or `aggregate`. */
  readonly kind: string;
  readonly summary: string;
  /** The positions, from 0, of the earlier operations whose results it takes. */
  readonly inputs: readonly number[];
}

export function explainPlan(root: PlanNode): PlanOperation[] {
  const nodes = [...nodesOf(root)];
  const needed = neededColumns(root);
  return nodes.map((node) => ({
    kind: node.kind,
    summary: summarize(node, needed.get(node)!),
    inputs: inputsOf(node).map((input) => nodes.indexOf(input)),
  }));
}

function shown(names: readonly string[]): string {
  return listed(names, MOST_NAMES);
}

function grouped(by: readonly string[]): string {
  return by.length > 0 ? ` by ${shown(by)}` : '';
}

function summarize(node: PlanNode, needed: ReadonlySet<string>): string {
  switch (node.kind) {
    case 'scan':
      return `${quote(node.table)}: ${shown(namesOf(node.schema).filter((name) => needed.has(name)))}`;
    case 'values':
      return counted(node.rows.length, 'fitted row');
    case 'filter':
      return printExpression(node.condition);
    case 'derive':
    case 'select':
      return shown(namesOf(node.columns));
    case 'join': {
      const keys = node.keys.map(({ left, right }) =>
        left === right ? left : `${left} = ${right}`,
      );
      return `${node.how}${node.asOf ? ', as of a time,' : ''} on ${shown(keys) || 'no key'}`;
    }
    case 'aggregate':
      return `${counted(node.measures.length, 'measure')}${grouped(node.by)}${cutoffWords(node)}`;
    case 'window':
    case 'series':
      return shown(namesOf(node.columns)) + grouped(node.by);
  }
}

function cutoffWords({ cutoff }: AggregateNode): string {
  if (cutoff.kind === 'none') return '';
  return cutoff.kind === 'table' ? ' at each cutoff' : ` at the end of ${shown(cutoff.days)}`;
}
