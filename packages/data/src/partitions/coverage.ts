// Warnings for features that look past the partitions that were read.
import { TimeZone, inputsOf, nodesOf, quote } from '@featureloom/core/internal';
import type { PlanNode, WarningHandler } from '@featureloom/core/internal';
import { Computation, planBehind } from '@featureloom/engine/internal';
import type { TableInput } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { listNames } from '../list-names.js';
import { comparePartitions } from './bounds.js';
import type { Bounds } from './bounds.js';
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
      .map((column) => loaded.get(column))
      .find(Boolean);
  if (!partitioning) return;
  const aggregate = [...nodesOf(root)].findLast((node) => node.kind === 'aggregate');
  if (!aggregate) return;
  const zone = new TimeZone(computation.timeZone);
  const reaches = computation.lower(reachOf(aggregate, aggregate.input, partitioning.time, zone));
  warnOfReach(reaches, partitioning, partitioning.configured, (warning) =>
    computation.warn(warning),
  );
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
      : 'Give appendFeatures the core itself, not what load() gave: it reads all that they need.';
    warn({
      code: 'PARTITION_BOUNDS',
      message:
        `${quote(partitioning.table)} is read only ${read} partition ${bound.join('/')}, ` +
        `so ${missing} events are missing from ${listNames(cut)}. ${fix}`,
    });
  }
}
