// Small questions about the rows of a plan, which a lowering or a check may ask.

import { call, column, type TypedExpression } from '../expression/nodes.js';
import type { Value } from '../schema.js';
import { checkDay, formatDay } from '../time/iso-text.js';
import { aggregateNode } from './aggregate.js';
import type { Lowering } from './lowering.js';
import type { Cutoff, PlanNode } from './nodes.js';
import { limitNode, sortNode } from './row-order.js';
import { filterNode, projectNode, selectNode, typedDeriveNode } from './row-steps.js';

/** The least and greatest of a table's timestamps as text, or null where there is none. */
export function* timeSpan(
  table: PlanNode,
  time: TypedExpression,
): Lowering<Record<'earliest' | 'latest', string | null>> {
  const rows = yield timeSpanNode(table, time);
  const [earliest = null, latest = null] = (rows.at(0) ?? []) as (string | null)[];
  return { earliest, latest };
}

export function timeSpanNode(table: PlanNode, time: TypedExpression): PlanNode {
  const times = typedDeriveNode(table, [{ name: 'time', value: time }]);
  const measures = (['min', 'max'] as const).map((agg) => ({
    name: agg,
    aggregation: { agg, of: column('time') },
  }));
  return aggregateNode(times, { measures });
}

/** Gives one row, with the number of rows that a node has. */
export function countNode(node: PlanNode): PlanNode {
  return aggregateNode(node, { measures: [{ name: 'rows', aggregation: { agg: 'count' } }] });
}

/** A column's values that are not null: the `most` first, by value or by falling frequency. */
export function* distinctValues(
  table: PlanNode,
  name: string,
  { most, byFrequency = false }: { readonly most: number; readonly byFrequency?: boolean },
): Lowering<Value[]> {
  const values = aggregateNode(projectNode(table, [{ source: name, name: 'value' }]), {
    by: ['value'],
    measures: byFrequency ? [{ name: 'events', aggregation: { agg: 'count' } }] : [],
  });
  const present = filterNode(values, call('not', call('is_null', column('value'))));
  const sorted = byFrequency ? sortNode(present, { events: 'desc' }) : present;
  // The engine cuts the rows short, so that a column of ids cannot flood us.
  const kept = Number.isFinite(most) ? limitNode(sorted, most) : sorted;
  return (yield selectNode(kept, ['value'])).map(([value]) => value);
}

/** The last cutoff as the text of a time, or null where there is none. */
export function* latestCutoff(cutoff: Cutoff): Lowering<string | null> {
  if (cutoff.kind === 'table') return (yield* timeSpan(cutoff.table, cutoff.time)).latest;
  return cutoff.kind === 'snapshots' ? formatDay(checkDay(cutoff.days.at(-1)!) + 1) : null;
}
