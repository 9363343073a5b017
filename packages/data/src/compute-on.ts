import { lowerAsync } from '@featureloom/core/internal';
import type { Lowering, PlanNode, WarningHandler } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import type { TableInput } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { Dataset } from './dataset.js';
import { definitionOf } from './definition.js';
import { attachJoiners } from './joins/join-needed.js';
import type { Needs } from './joins/join-needed.js';
import { partitioningOf } from './partitions/partitioning.js';
import { PrunedRunner } from './partitions/pruned-runner.js';
import { Session } from './session.js';
import type { SessionOptions } from './session.js';

export interface ComputeRequest extends Needs {
  /** Further tables that the plan reads whole, such as its cutoffs. */
  readonly others?: readonly (TableInput | Dataset)[];
  /** The column that holds the events' time in a format which the plan parses, such as 20020131. */
  readonly parsedTime?: string;
}

export interface LoweringContext {
  readonly others: PlanNode[];
  readonly timeZone: string;
  readonly warn: WarningHandler;
}

/**
 * Lowers work on a core and runs it on the core's engine. Each plan, the queries on the way
 * included, reads only the partitions that its own windows reach.
 */
export async function computeOn(
  dataset: Dataset,
  request: ComputeRequest,
  lower: (input: PlanNode, context: LoweringContext) => Lowering<PlanNode>,
  options: SessionOptions = {},
): Promise<ColumnTable> {
  const core = definitionOf(dataset);
  const session = new Session(core, options);
  const { timeZone, warn } = session;
  const events = await session.scan(core);
  const input = await session.resolve(attachJoiners(events, dataset.joiners, request, warn));
  const others: PlanNode[] = [];
  for (const other of request.others ?? []) others.push(await session.scan(definitionOf(other)));

  const partitioning = partitioningOf(core);
  const pruned =
    partitioning && new PrunedRunner(session, partitioning, events, request.parsedTime);
  const run = (root: PlanNode, isResult: boolean): Promise<ColumnTable> =>
    pruned ? pruned.run(root, isResult) : session.run(root);
  const lowering = lower(input, { others, timeZone, warn });
  return run(await lowerAsync(lowering, async (query) => rowsOf(await run(query, false))), true);
}
