import {
  aggregateNode,
  call,
  cast,
  column,
  limitNode,
  quote,
  selectNode,
} from '@featureloom/core/internal';
import type {
  ExpressionNode,
  Lowering,
  PlanNode,
  TypedWindowOperation,
  Warning,
  WindowNode,
} from '@featureloom/core/internal';

const SAMPLED_ROWS = 1000;

/** A month before 30 April is 30 March, so in a series of month ends a step of months misses rows. */
export function* monthEndWarnings(node: WindowNode): Lowering<Warning[]> {
  const feature = node.columns.find(({ operation }) => stepsByMonths(operation));
  if (!feature || !(yield* isOfMonthEnds(node))) return [];
  const time = quote(node.orderBy[0]);
  const message =
    `Feature ${quote(feature.name)} steps by months, but ${time} holds month ends, and a month before 30 April is 30 March. ` +
    `Order by the months' starts instead: derive date_trunc('month', ${time}).`;
  return [{ code: 'MONTH_ENDS', message }];
}

function stepsByMonths(operation: TypedWindowOperation): boolean {
  const frame = operation.kind === 'aggregate' ? operation.frame : undefined;
  const distances = frame && frame.kind !== 'group' ? [frame.size, frame.shift] : [];
  if (operation.kind === 'offset') distances.push(operation.distance);
  return distances.some((distance) => typeof distance === 'object' && distance.unit === 'month');
}

function* isOfMonthEnds({ input, orderBy: [time] }: WindowNode): Lowering<boolean> {
  const day = cast(column(time), 'date');
  return yield* holdsInSample(input, time, call('equal', day, call('last_day', day)));
}

/** Whether a condition on one column holds for some rows, which spares a look at all. */
export function* holdsInSample(
  table: PlanNode,
  name: string,
  of: ExpressionNode,
): Lowering<boolean> {
  const sample = { ...limitNode(selectNode(table, [name]), SAMPLED_ROWS), isSample: true };
  const measures = [{ name: 'holds', aggregation: { agg: 'all', of } as const }];
  return (yield aggregateNode(sample, { measures })).at(0)?.[0] === true;
}
