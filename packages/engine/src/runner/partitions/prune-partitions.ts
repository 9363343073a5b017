import { TimeZone, aggregatesOf, foldName, replaceNode } from '@featureloom/core/internal';
import type {
  Lowering,
  LoweringContext,
  Partitioning,
  PlanNode,
  Schema,
} from '@featureloom/core/internal';
import type { RunTable } from '../run-table.js';
import { boundsOfDays, intersect } from './bounds.js';
import { findMisfiled, misfiledWarning, timesByPartition } from './misfiled.js';
import { reachOf, spanOf } from './reach.js';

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
  const aggregate = reaches.find((reach) => reach.aggregate)?.aggregate;
  if (!aggregate) return root;
  const spareDays = spareDaysOf(aggregate.input.schema, partitioning, zone);
  const { first, last } = spanOf(reaches);
  const derived = boundsOfDays(partitioning, { first: first - spareDays, last: last + spareDays });
  if (!derived.lower && !derived.upper) return root;

  const bounds = intersect(partitioning.byHand, derived);
  const pruned = replaceNode(root, events, table.rowsWithin(bounds));
  const { input, time } = aggregatesOf(pruned)[aggregatesOf(root).indexOf(aggregate)];
  // The bounds of the days hold, unless the rows within them show that partitions do not follow days.
  const partitions = yield* timesByPartition(input, time!, partitioning);

  const misfiled = findMisfiled(partitions, { partitioning, zone, spareDays });
  if (misfiled === undefined) return pruned;
  warn(misfiledWarning(misfiled, 'So as to lose no event, the windows do not limit what is read.'));
  return root;
}

/** Timestamps are often partitioned by their day in UTC, which in another zone may be the next or last. */
function spareDaysOf(schema: Schema, { time = '' }: Partitioning, zone: TimeZone): number {
  const isDate = schema.some(
    ({ name, type }) => type === 'date' && foldName(name) === foldName(time),
  );
  return isDate || zone.isUtc ? 0 : 1;
}
