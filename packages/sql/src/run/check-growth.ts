// A database would start on a cross join or a resample of any size, so they are measured first.
import {
  MICROS_PER_SECOND,
  PeriodScale,
  aggregateNode,
  averageSeconds,
  call,
  checkCrossJoinSize,
  checkResampleSize,
  column,
  countNode,
  floatLiteral,
  parseInstant,
  typedDeriveNode,
  unusedName,
} from '@featureloom/core/internal';
import type { AggregateNode, Periods, PlanNode, TimeZone } from '@featureloom/core/internal';
import type { FirstRow } from '../session.js';

export async function checkGrowth(
  node: PlanNode,
  firstRow: FirstRow,
  zone: TimeZone,
): Promise<void> {
  if (node.kind === 'join' && node.maxRows !== undefined) {
    const rowsOf = async (side: PlanNode): Promise<number> =>
      Number((await firstRow(countNode(side)))![0]);
    checkCrossJoinSize(node, await rowsOf(node.left), await rowsOf(node.right));
  }
  if (node.kind === 'aggregate' && node.cutoff.kind === 'periods')
    await checkResample(node, node.cutoff, firstRow, zone);
}

async function checkResample(
  node: AggregateNode,
  periods: Periods,
  firstRow: FirstRow,
  zone: TimeZone,
): Promise<void> {
  const scale = new PeriodScale(periods.every, zone);
  const span = scale.span(periods);
  const end = span.last === undefined ? Infinity : scale.startOf(span.last + 1);
  const [keys, meanStart, latest] = (await firstRow(spanQuery(node, end)))!;
  if (latest === null) return;
  const last = span.last ?? scale.periodOf(parseInstant(String(latest), zone));
  const seconds = scale.startOf(last + 1) / MICROS_PER_SECOND - Number(meanStart);
  const each =
    span.first === undefined
      ? Math.ceil(seconds / averageSeconds(periods.every))
      : last + 1 - span.first;
  checkResampleSize(periods, Number(keys), Number.isNaN(each) ? Infinity : Number(keys) * each);
}

/** The number of keys, the mean of their first times in seconds, and the last time of all. */
function spanQuery({ input, by, time }: AggregateNode, end: number): PlanNode {
  const [name, first, last] = ['time', 'first', 'last'].map((stem) =>
    unusedName(input.schema, stem),
  );
  const spans = aggregateNode(typedDeriveNode(input, [{ name, value: time! }]), {
    by,
    measures: [
      { name: first, aggregation: { agg: 'min', of: column(name) } },
      { name: last, aggregation: { agg: 'max', of: column(name) } },
    ],
  });
  const start = call('least', call('epoch', column(first)), floatLiteral(end / MICROS_PER_SECOND));
  const where = call('not', call('is_null', column(first)));
  return aggregateNode(spans, {
    measures: [
      { name: 'keys', aggregation: { agg: 'count', of: column(first) } },
      { name: 'start', aggregation: { agg: 'mean', of: start, where } },
      { name: 'end', aggregation: { agg: 'max', of: column(last) } },
    ],
  });
}
