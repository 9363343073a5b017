// A spec's windows are known only once it is lowered, and lowering needs the columns. So that no
// file beyond the windows is ever opened, one partition stands for the table in a first trial.

import { FeatureloomError, listed, quote } from '@featureloom/core/internal';
import type { Bounds, Lowering, PlanNode, TimeZone, Warning } from '@featureloom/core/internal';
import { settleTables } from '../reading/settle-tables.js';
import type { TryLowering } from '../reading/trial.js';
import type { Routine } from '../routine.js';
import type { RunTable } from '../run-table.js';
import type { RunTables } from '../run-tables.js';
import { boundsOfReaches } from './prune-partitions.js';
import { reachOf, type Reach } from './reach.js';

interface Scouting {
  readonly tryLowering: TryLowering;
  readonly tables: RunTables;
  readonly zone: TimeZone;
  /** Answers from the real rows, as for the span of a table of cutoffs. */
  readonly answer: <Result>(lowering: Lowering<Result>) => Routine<Result>;
}

/** Opens each table that has only its sample at the partitions that the trial's plans reach. */
export function* scoutPartitions(scouting: Scouting): Routine<void> {
  const { tryLowering, tables, zone, answer } = scouting;
  const found = new Map<RunTable, Bounds>();
  try {
    yield* settleTables(tryLowering, tables, { typesOnly: true });
    const { plans } = yield* tryLowering(({ schema }) => schema);
    for (const table of tables.all.filter(({ isSampled }) => isSampled))
      found.set(table, yield* answer(boundsOfPlans(plans, table, zone)));
  } catch (error) {
    // The sample may lack a column. A real fault shows again with all partitions.
    if (!(error instanceof FeatureloomError)) throw error;
  }
  for (const table of tables.all.filter(({ isSampled }) => isSampled))
    yield* table.readHeader(found.get(table) ?? {});
}

function* boundsOfPlans(
  plans: readonly PlanNode[],
  table: RunTable,
  zone: TimeZone,
): Lowering<Bounds> {
  const partitioning = table.request.partitioning!;
  const reaches: Reach[] = [];
  for (const plan of plans)
    reaches.push(...(yield* reachOf(plan, table.node(), partitioning.time, zone)));
  return boundsOfReaches(reaches, partitioning, zone)?.bounds ?? {};
}

/** Says why a table that was to be read by its windows is read from its start. */
export function unboundedWarnings(reaches: readonly Reach[], { request }: RunTable): Warning[] {
  const unbounded = reaches.filter(({ first }) => first === -Infinity);
  if (unbounded.length === 0) return [];
  const features = unbounded.flatMap(({ aggregate, feature }) => (aggregate ? quote(feature) : []));
  const reason =
    features.length === unbounded.length
      ? `${listed(features, 3)} can see all history`
      : `a step other than an aggregate over ${quote(request.partitioning!.time)} with a cutoff reads its rows`;
  const message = `${quote(request.name)} is read from its first partition, because ${reason}.`;
  return [{ code: 'ALL_PARTITIONS_READ', message }];
}
