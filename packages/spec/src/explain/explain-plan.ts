import {
  counted,
  inputsOf,
  listed,
  namesOf,
  neededColumns,
  nodesOf,
  printExpression,
  quote,
  writeDuration,
} from '@featureloom/core/internal';
import type { AggregateNode, PlanNode, SortKey } from '@featureloom/core/internal';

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
    case 'sort':
      return orderWords(node.orderBy);
    case 'limit':
      return `the first ${counted(node.count, 'row')}`;
    case 'distinct':
      return `the ${node.keep} row${grouped(node.by)}${node.orderBy.length > 0 ? `, in order of ${orderWords(node.orderBy)}` : ''}`;
    case 'union':
      return counted(node.inputs.length, 'table');
    case 'join': {
      if (node.maxRows !== undefined) return 'cross';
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

function orderWords(keys: readonly SortKey[]): string {
  return shown(keys.map(({ name, descending }) => (descending ? `${name} descending` : name)));
}

function cutoffWords({ cutoff }: AggregateNode): string {
  if (cutoff.kind === 'none') return '';
  if (cutoff.kind === 'periods') return ` in each period of ${writeDuration(cutoff.every)}`;
  return cutoff.kind === 'table' ? ' at each cutoff' : ` at the end of ${shown(cutoff.days)}`;
}
