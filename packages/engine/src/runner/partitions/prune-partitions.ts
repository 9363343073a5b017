import {
  TimeZone,
  aggregatesOf,
  columnsOf,
  exactField,
  foldName,
  replaceNode,
} from '@featureloom/core/internal';
import type {
  AggregateNode,
  Bounds,
  Lowering,
  LoweringContext,
  Partitioning,
  PlanNode,
  Schema,
} from '@featureloom/core/internal';
import type { RunTable } from '../run-table.js';
import { boundsOfDays, intersect } from './bounds.js';
import { findMisfiled, misfiledWarning, timesByPartition } from './misfiled.js';
import { reachOf, spanOf, type Reach } from './reach.js';

/** The same plan, reading only those partitions of a table that its windows reach. */
export function* withinReach(
  root: PlanNode,
  table: RunTable,
  { timeZone, warn }: LoweringContext,
): Lowering<PlanNode> {
  const [events, partitioning, zone] = [
    table.node(),
    table.request.partitioning!,
    new TimeZone(timeZone),
  ];
  const reaches = yield* reachOf(root, events, partitioning.time, zone, partitioning.parsedTime);
  const reached = boundsOfReaches(reaches, partitioning, zone);
  if (!reached) return root;

  const { aggregate, bounds, spareDays } = reached;
  const rows = table.rowsWithin(bounds);
  const pruned = replaceNode(root, events, rows);
  const { input, time } = aggregatesOf(pruned)[aggregatesOf(root).indexOf(aggregate)];
  // A step may have dropped the partition columns, and a join may be what brings the time.
  const hasTime = [...columnsOf(time!)].every((name) => exactField(rows.schema, name));
  const filed = hasTime && partitioning.parsedTime === undefined ? rows : input;
  // The bounds of the days hold, unless the rows within them show that partitions do not follow days.
  const partitions = yield* timesByPartition(filed, time!, partitioning);

  const misfiled = findMisfiled(partitions, { partitioning, zone, spareDays });
  if (misfiled === undefined) return pruned;
  warn(misfiledWarning(misfiled, 'So as to lose no event, the windows do not limit what is read.'));
  return root;
}

/** The partitions that hold all that is reached. Undefined where no aggregate bounds them. */
export function boundsOfReaches(
  reaches: readonly Reach[],
  partitioning: Partitioning,
  zone: TimeZone,
): { aggregate: AggregateNode; bounds: Bounds; spareDays: number } | undefined {
  const aggregate = reaches.find((reach) => reach.aggregate)?.aggregate;
  if (!aggregate) return undefined;
  const spareDays = spareDaysOf(aggregate.input.schema, partitioning, zone);
  const { first, last } = spanOf(reaches);
  const derived = boundsOfDays(partitioning, { first: first - spareDays, last: last + spareDays });
  if (!derived.lower && !derived.upper) return undefined;
  return { aggregate, bounds: intersect(partitioning.byHand, derived), spareDays };
}

/** Timestamps are often partitioned by their day in UTC, which in another zone may be the next or last. */
function spareDaysOf(schema: Schema, { time = '' }: Partitioning, zone: TimeZone): number {
  const isDate = schema.some(
    ({ name, type }) => type === 'date' && foldName(name) === foldName(time),
  );
  return isDate || zone.isUtc ? 0 : 1;
}
