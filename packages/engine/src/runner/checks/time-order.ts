// Whether a step goes by the rows' time, which the leak tracer asks.
import {
  columnOrigin,
  exactField,
  isSameColumn,
  isTemporal,
  quote,
  sortBehind,
  sourceOf,
  timeSourceOf,
  writeDuration,
} from '@featureloom/core/internal';
import type { JoinNode, PlanNode, SortKey } from '@featureloom/core/internal';
import { periodsOf } from './coarse-times.js';

/** How `distinct` or `limit` keeps a row by what later rows are like. */
export function describeChoice(node: PlanNode, time: string | undefined): string | undefined {
  if (node.kind !== 'limit' && node.kind !== 'distinct') return undefined;
  if (node.kind === 'distinct' && node.isTableKey) return undefined;
  const order = node.kind === 'distinct' && node.orderBy.length > 0 ? node : sortBehind(node);
  const isLast = node.kind === 'distinct' && node.keep === 'last';
  if (order ? picksEarliest(order.input, order.orderBy[0], isLast, time) : !isLast)
    return undefined;
  if (node.kind === 'limit')
    return `limit keeps rows by their rank in ${quote(order!.orderBy[0].name)} among all rows`;
  const isOneMoment = node.by.length === node.schema.length || node.by.includes(time!);
  return isOneMoment ? undefined : 'distinct lets a later row take the place of an earlier one';
}

function picksEarliest(input: PlanNode, key: SortKey, isLast: boolean, time?: string): boolean {
  // A column may have been renamed since the sort.
  const isKnown = time === undefined || exactField(input.schema, time) !== undefined;
  return key.descending === isLast && followsTime(input, key.name, isKnown ? time : undefined);
}

/** Whether a join hands a row an aggregate of a resample's period that lasts past the row's own time. */
export function seesWholePeriod(
  { left, right, asOf }: JoinNode,
  times: { left?: string; right?: string },
  source: string,
): boolean {
  const periods = times.right !== undefined && periodsOf({ node: right, name: times.right });
  if (!periods || !columnOrigin(sourceOf({ node: right, name: source })).aggregation) return false;
  if (asOf) return true;
  const field = exactField(left.schema, times.left ?? '');
  if (!field) return false;
  const own = periodsOf({ node: left, name: field.name })?.every;
  return (
    writeDuration(periods.every) !== (own ? writeDuration(own) : field.type === 'date' && '1d')
  );
}

/** Rows that have no time of their own, as in a lookup, may be ordered by any time. */
export function followsTime(input: PlanNode, order: string, time: string | undefined): boolean {
  if (order === time) return true;
  if (!isTemporal(exactField(input.schema, order)!.type)) return false;
  return time === undefined || haveOneOrigin(input, order, time);
}

export function haveOneOrigin(node: PlanNode, first: string, second: string): boolean {
  return isSameColumn(timeSourceOf({ node, name: first }), timeSourceOf({ node, name: second }));
}
