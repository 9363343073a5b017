// Warnings for events that lie outside the partitions that were read.
import {
  TimeZone,
  cast,
  column,
  columnsOf,
  findField,
  inputsOf,
  isTemporal,
  nodesOf,
  quote,
  resolveExpression,
} from '@featureloom/core/internal';
import type { AggregateNode, PlanNode, WarningHandler } from '@featureloom/core/internal';
import { Computation, planBehind } from '@featureloom/engine/internal';
import type { TableInput } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { hasColumn } from '../joins/condition.js';
import { listNames } from '../list-names.js';
import { comparePartitions } from './bounds.js';
import type { Bounds } from './bounds.js';
import { findMisfiled, misfiledWarning, noRowsWarning, timesByPartition } from './misfiled.js';
import { boundsOfDays } from './partitioning.js';
import type { Partitioning } from './partitioning.js';
import { reachOf } from './reach.js';
import type { Reach } from './reach.js';

/** By a loaded table's columns, which Arquero's verbs pass on, and by its plan, which ours do. */
const loaded = /* @__PURE__ */ new WeakMap<object, Partitioning>();

/** The same table, marked as holding only the configured partitions. */
export function rememberBounds(table: ColumnTable, partitioning: Partitioning): ColumnTable {
  const computation = new Computation();
  const scan = computation.scan(table);
  const marked = computation.run(scan);
  for (const part of [scan, ...columnsIn(marked)]) loaded.set(part, partitioning);
  return marked;
}

/** Warns where a loaded table shows that the bounds derived for it may have lost rows. */
export function checkLoaded(
  table: ColumnTable,
  partitioning: Partitioning,
  computation: Computation,
): void {
  const { configured, byHand, columns, formats, time } = partitioning;
  if (configured.lower === byHand.lower && configured.upper === byHand.upper) return;
  if (table.numRows() === 0) return computation.warn(noRowsWarning(partitioning, configured));
  const events = computation.scan(table);
  if (time === undefined || formats.length === 0) return;
  if (![time, ...columns].every((name) => hasColumn(events.schema, name))) return;
  // Only the features know how to read a day that is written as a number.
  const { type } = findField(events.schema, time);
  if (!isTemporal(type) && type !== 'string') return;
  const instant = resolveExpression(cast(column(time), 'timestamp'), events.schema);
  const partitions = computation.lower(timesByPartition(events, instant, partitioning));
  const zone = new TimeZone(computation.timeZone);
  const misfiled = findMisfiled(partitions, { partitioning, zone, spareDays: 0 });
  if (misfiled)
    computation.warn(misfiledWarning(misfiled, 'Events may be missing from what was loaded.'));
}

function columnsIn(table: TableInput): object[] {
  return 'columnNames' in table ? table.columnNames().map((name) => table.column(name)!) : [];
}

function boundsBehind(node: PlanNode | undefined): Partitioning | undefined {
  if (!node || node.kind === 'aggregate') return undefined;
  return loaded.get(node) ?? boundsBehind(inputsOf(node).at(0) ?? planBehind(node));
}

/** Warns where `table` came from `Dataset.load` and a feature of the plan needs rows that it lacks. */
export function warnIfBounded(table: TableInput, root: PlanNode, computation: Computation): void {
  const partitioning =
    boundsBehind(computation.scan(table)) ??
    columnsIn(table)
      .map((own) => loaded.get(own))
      .find(Boolean);
  if (!partitioning) return;
  const aggregate = [...nodesOf(root)].findLast((node) => node.kind === 'aggregate');
  if (!aggregate) return;
  const zone = new TimeZone(computation.timeZone);
  const reaches = computation.lower(
    reachOf(aggregate, aggregate.input, partitioning.time, zone, parsedTimeOf(aggregate)),
  );
  warnOfReach(reaches, partitioning, partitioning.configured, (warning) =>
    computation.warn(warning),
  );
}

/** The one column that a computed time is read from, such as a day written as 20020131. */
function parsedTimeOf({ input, time }: AggregateNode): string | undefined {
  if (input.kind !== 'derive' || !time) return undefined;
  const computed = input.columns.find(({ name }) => columnsOf(time).has(name));
  const sources = computed ? [...columnsOf(computed.value)] : [];
  return sources.length === 1 ? sources[0] : undefined;
}

export function warnOfReach(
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
        `so ${missing} events are missing from ${listNames(cut)}. ${fix}`,
    });
  }
}
