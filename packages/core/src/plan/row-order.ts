// The steps that reorder rows, or keep some by their position.

import { checkChoice, checkOptionNames, checkWholeNumber, optionFault, within } from '../errors.js';
import { checkUniqueNames, findKeyField, namesOf, type Schema } from '../schema.js';
import { resolveKeys, toList } from './keys.js';
import type { DistinctNode, LimitNode, PlanNode, SortKey, SortNode } from './nodes.js';

export const SORT_DIRECTIONS = ['asc', 'desc'] as const;
export const KEPT_ROWS = ['first', 'last'] as const;

/** A column's name, or `{ name: 'desc' }`. */
export type SortColumn = string | Readonly<Record<string, 'asc' | 'desc'>>;

export interface DistinctOptions {
  /** Defaults to all columns. Null is a value like any other. */
  readonly by?: string | readonly string[];
  /** Orders a key's rows as `sort` does, with nulls last. Ties keep their input order. */
  readonly orderBy?: SortColumn | readonly SortColumn[];
  /** Defaults to `first`. */
  readonly keep?: 'first' | 'last';
}

export function sortNode(input: PlanNode, columns: SortColumn | readonly SortColumn[]): SortNode {
  const orderBy = resolveOrder(input.schema, columns ?? []);
  if (orderBy.length === 0) throw optionFault('sort', columns, 'Name a column to sort by.');
  return { kind: 'sort', input, orderBy, schema: input.schema };
}

export function limitNode(input: PlanNode, count: number): LimitNode {
  return { kind: 'limit', input, count: checkWholeNumber('limit', count, 0), schema: input.schema };
}

export function distinctNode(input: PlanNode, options: DistinctOptions): DistinctNode {
  checkOptionNames(options, ['by', 'orderBy', 'keep']);
  const { schema } = input;
  const by = options.by === undefined ? namesOf(schema) : toList(options.by);
  return {
    kind: 'distinct',
    input,
    by: namesOf(resolveKeys(schema, 'by', by)),
    orderBy: within({ path: ['orderBy'] }, () => resolveOrder(schema, options.orderBy ?? [])),
    keep: within({ path: ['keep'] }, () => checkChoice('row', options.keep ?? 'first', KEPT_ROWS)),
    schema,
  };
}

function resolveOrder(schema: Schema, columns: SortColumn | readonly SortColumn[]): SortKey[] {
  const keys = [columns].flat().flatMap((written, index) => {
    const entries = typeof written === 'object' ? Object.entries(written) : [[written, 'asc']];
    return within({ path: [index] }, () =>
      entries.map(([name, direction]) => ({
        ...findKeyField(schema, name),
        descending: checkChoice('direction', direction, SORT_DIRECTIONS) === 'desc',
      })),
    );
  });
  checkUniqueNames(keys, 'List it once.');
  return keys.map(({ name, descending }) => ({ name, descending }));
}

/** The columns that an earlier `sort` has ordered a node's rows by, if that order still holds. */
export function sortBehind(node: PlanNode): SortNode | undefined {
  if (node.kind === 'sort') return node;
  if (node.kind === 'join') return sortBehind(node.left);
  if (node.kind !== 'aggregate') return 'input' in node ? sortBehind(node.input) : undefined;
  return node.cutoff.kind === 'table' ? sortBehind(node.cutoff.table) : undefined;
}
