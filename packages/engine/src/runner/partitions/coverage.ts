// Warnings for events that lie outside the partitions that were read.
import {
  TimeZone,
  aggregatesOf,
  castTo,
  columnsOf,
  foldName,
  isTemporal,
  listed,
  quote,
  rowInputOf,
  type AggregateNode,
  type Bounds,
  type Lowering,
  type LoweringContext,
  type Partitioning,
  type PlanNode,
  type WarningHandler,
} from '@featureloom/core/internal';
import type { RunTables } from '../run-tables.js';
import { boundsOfDays, comparePartitions } from './bounds.js';
import { findMisfiled, misfiledWarning, timesByPartition } from './misfiled.js';
import { reachOf, type Reach } from './reach.js';
import { unboundedWarnings } from './scout.js';

/** Warns where the features of a plan need rows that bounds keep out, in this run or an earlier load. */
export function* checkCoverage(
  root: PlanNode,
  tables: RunTables,
  context: LoweringContext,
): Lowering<void> {
  const zone = new TimeZone(context.timeZone);
  for (const table of tables.all) {
    const { partitioning, partitions } = table.request;
    if (!partitioning) continue;
    if (partitions === 'configured') yield* checkLoaded(table.node(), partitioning, context);
    if (partitions !== 'reached') continue;
    const reaches = yield* reachOf(
      root,
      table.node(),
      partitioning.time,
      zone,
      partitioning.parsedTime,
    );
    warnOfReach(reaches, partitioning, partitioning.byHand, context.warn);
    if (partitioning.sampleDay !== undefined)
      unboundedWarnings(reaches, table).forEach(context.warn);
  }
  for (const aggregate of aggregatesOf(root)) {
    const partitioning = loadedFrom(aggregate.input);
    if (!partitioning) continue;
    const reaches = yield* reachOf(
      aggregate,
      aggregate.input,
      partitioning.time,
      zone,
      parsedTimeOf(aggregate),
    );
    warnOfReach(reaches, partitioning, partitioning.configured, context.warn);
  }
}

/** Warns where a loaded table shows that the bounds derived for it may have lost rows. */
function* checkLoaded(
  events: PlanNode,
  partitioning: Partitioning,
  { timeZone, warn }: LoweringContext,
): Lowering<void> {
  const { configured, byHand, formats, time } = partitioning;
  if (configured.lower === byHand.lower && configured.upper === byHand.upper) return;

  const field = events.schema.find(({ name }) => foldName(name) === foldName(time ?? ''));
  // Only the features know how to read a day that is written as a number.
  if (!field || formats.length === 0 || !(isTemporal(field.type) || field.type === 'string'))
    return;
  const instant = castTo({ kind: 'column', ...field }, 'timestamp');
  const partitions = yield* timesByPartition(events, instant, partitioning);
  const misfiled = findMisfiled(partitions, {
    partitioning,
    zone: new TimeZone(timeZone),
    spareDays: 0,
  });
  if (misfiled) warn(misfiledWarning(misfiled, 'Events may be missing from what was loaded.'));
}

function loadedFrom(events: PlanNode): Partitioning | undefined {
  let node: PlanNode | undefined = events;
  while (node && node.kind !== 'aggregate') {
    if (node.kind === 'scan' && node.loadedFrom) return node.loadedFrom;
    node = node.kind === 'scan' ? node.earlier : rowInputOf(node);
  }
  return undefined;
}

/** The one column that a computed time is read from, such as a day written as 20020131. */
function parsedTimeOf({ input, time }: AggregateNode): string | undefined {
  if (input.kind !== 'derive' || !time) return undefined;
  const computed = input.columns.find(({ name }) => columnsOf(time).has(name));
  const sources = computed ? [...columnsOf(computed.value)] : [];
  return sources.length === 1 ? sources[0] : undefined;
}

function warnOfReach(
  reaches: readonly Reach[],
  partitioning: Partitioning,
  bounds: Bounds,
  warn: WarningHandler,
): void {
  for (const side of ['lower', 'upper'] as const) {
    const bound = bounds[side];
    if (!bound) continue;
    const isByHand = partitioning.byHand[side] !== undefined;
    const isCut = (reach: Reach): boolean => {
      // Without a cutoff, bounds set by hand are what says which time is meant.
      if (isByHand && !reach.hasCutoff) return false;
      const needed = boundsOfDays(partitioning, reach)[side];
      if (!needed) return side === 'lower' && reach.first === -Infinity;
      return comparePartitions(needed, bound) * (side === 'lower' ? -1 : 1) > 0;
    };
    const cut = reaches.filter(isCut).flatMap((reach) => reach.feature ?? []);
    if (cut.length === 0) continue;
    const [read, missing] = side === 'lower' ? ['from', 'earlier'] : ['up to', 'later'];
    const fix = isByHand
      ? 'Widen or remove the bound that was set by hand.'
      : 'Give appendFeatures the core itself, not what load() gave, or set wider bounds by hand.';
    warn({
      code: 'PARTITION_BOUNDS',
      message:
        `${quote(partitioning.table)} is read only ${read} partition ${bound.join('/')}, ` +
        `so ${missing} events are missing from ${listed(cut.map(quote), 3)}. ${fix}`,
    });
  }
}
