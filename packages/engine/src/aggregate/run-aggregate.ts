import { isFutureWindow } from '@featureloom/core/internal';
import type { AggregateNode, Measure, TypedExpression } from '@featureloom/core/internal';
import { floatsOf } from '../columns/build.js';
import type { Column } from '../columns/column.js';
import type { KernelContext } from '../context.js';
import { evaluate } from '../expression/evaluate.js';
import { checkMemory } from '../memory-check.js';
import type { Work } from '../parallel/kernels.js';
import { partsOf, withWideSums } from '../reduce/wide-sums.js';
import type { Relation } from '../tables/relation.js';
import { computeMeasures } from './measures.js';
import { periodQueries } from './period-queries.js';
import { keyQueries, tableQueries } from './queries.js';
import { totalsOfAllEarlier } from './whole-history.js';
import { orderStatistics } from './whole-table.js';

/** Computes `measures`, which are the node's or some of them, into `computed`. */
export function* runAggregate(
  node: AggregateNode,
  measures: readonly Measure[],
  tables: { readonly events: Relation; readonly cutoffs?: Relation },
  computed: Map<string, Column>,
  context: KernelContext,
): Work<{ rowCount: number; leading: (name: string) => Column }> {
  const { events, cutoffs } = tables;
  const whole = orderStatistics(node, measures, events, context);
  if (whole) {
    measures.forEach(({ name }, index) => computed.set(name, whole[index]));
    return { rowCount: 1, leading: (name) => computed.get(name)! };
  }
  if (cutoffs) checkMemory(cutoffs.rowCount, node.schema.length);
  const totals = totalsOfAllEarlier(node, measures, tables, context);
  if (totals) {
    measures.forEach(({ name }, index) => computed.set(name, totals[index]));
    return { rowCount: cutoffs!.rowCount, leading: (name) => cutoffs!.column(name) };
  }
  const timesOf = (time: TypedExpression | undefined): Float64Array | undefined =>
    time && floatsOf(evaluate(time, events, context));
  const times = { time: timesOf(node.time), knownAt: timesOf(node.knownAt) };
  const queries =
    node.cutoff.kind === 'table'
      ? tableQueries(node.cutoff, cutoffs!, events, context)
      : node.cutoff.kind === 'periods'
        ? periodQueries(node, node.cutoff, events, times.time!, context)
        : keyQueries(node, events, times, context);
  const inclusive = node.cutoff.kind === 'table' && node.cutoff.inclusive;
  // Labels see what happened, whenever it was recorded, so they cannot share events with features.
  const isApart = ({ window }: Measure): boolean => !!times.knownAt && isFutureWindow(window);
  const parts = [
    { measures: measures.filter((measure) => !isApart(measure)), times },
    { measures: measures.filter(isApart), times: { time: times.time } },
  ];
  for (const part of parts) {
    if (part.measures.length === 0) continue;
    const columns = yield* withWideSums(
      part.measures,
      (measures) => computeMeasures({ ...part, measures, events, queries, inclusive }, context),
      partsOf,
    );
    part.measures.forEach(({ name }, index) => computed.set(name, columns[index]));
  }
  return { rowCount: queries.codes.length, leading: queries.leading };
}
