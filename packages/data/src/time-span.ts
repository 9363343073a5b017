import { aggregateNode, column, typedDeriveNode } from '@featureloom/core/internal';
import type { Lowering, PlanNode, TypedExpression } from '@featureloom/core/internal';

/** The least and greatest of a table's timestamps as text, or null where there is none. */
export function* timeSpan(
  table: PlanNode,
  time: TypedExpression,
): Lowering<Record<'earliest' | 'latest', string | null>> {
  const times = typedDeriveNode(table, [{ name: 'time', value: time }]);
  const measures = (['min', 'max'] as const).map((agg) => ({
    name: agg,
    aggregation: { agg, of: column('time') },
  }));
  const rows = yield aggregateNode(times, { measures });
  const [earliest = null, latest = null] = (rows.at(0) ?? []) as (string | null)[];
  return { earliest, latest };
}
