import { TimeZone, foldName, lowerAsync, nodesOf } from '@featureloom/core/internal';
import type {
  Lowering,
  PlanNode,
  Rows,
  ScanNode,
  WarningHandler,
} from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import type { TableInput } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { Dataset } from './dataset.js';
import { definitionOf } from './definition.js';
import { attachJoiners } from './joins/join-needed.js';
import type { Needs } from './joins/join-needed.js';
import { filterToBounds, intersect } from './partitions/bounds.js';
import { warnOfReach } from './partitions/coverage.js';
import { boundsOfDays, partitioningOf } from './partitions/partitioning.js';
import type { Partitioning } from './partitions/partitioning.js';
import { reachOf, spanOf } from './partitions/reach.js';
import { replaceNode } from './replace-node.js';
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
  const [scan] = nodesOf(events) as Set<ScanNode>;
  const answer = async (query: PlanNode): Promise<Rows> => rowsOf(await session.run(query));
  const run = async (root: PlanNode, isResult: boolean): Promise<ColumnTable> => {
    if (!partitioning) return session.run(root);
    const zone = new TimeZone(timeZone);
    const reaching = reachOf(root, scan, partitioning.time, zone, request.parsedTime);
    const reaches = await lowerAsync(reaching, answer);
    if (isResult) warnOfReach(reaches, partitioning, partitioning.byHand, warn);
    const { first, last } = spanOf(reaches);
    const margin = spareDays(input, partitioning, zone);
    const days = { first: first - margin, last: last + margin };
    const bounds = intersect(partitioning.byHand, boundsOfDays(partitioning, days));
    const bounded = replaceNode(root, events, filterToBounds(scan, partitioning, bounds));
    return session.run(bounded, new Map([[scan.table, bounds]]));
  };
  const lowering = lower(input, { others, timeZone, warn });
  return run(await lowerAsync(lowering, async (query) => rowsOf(await run(query, false))), true);
}

/** Timestamps are often partitioned by their day in UTC, which in another zone may be the next or last. */
function spareDays({ schema }: PlanNode, { time = '' }: Partitioning, zone: TimeZone): number {
  const isDate = schema.some(
    ({ name, type }) => type === 'date' && foldName(name) === foldName(time),
  );
  return isDate || zone.name === 'UTC' ? 0 : 1;
}
