import { TimeZone, foldName, lowerAsync, nodesOf } from '@featureloom/core/internal';
import type { Lowering, PlanNode, ScanNode, Schema } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { replaceNode } from '../replace-node.js';
import type { Session } from '../session.js';
import { filterToBounds, intersect } from './bounds.js';
import type { Bounds } from './bounds.js';
import { warnOfReach } from './coverage.js';
import { findMisfiled, misfiledWarning, noRowsWarning, timesByPartition } from './misfiled.js';
import { boundsOfDays } from './partitioning.js';
import type { Partitioning } from './partitioning.js';
import { reachOf, spanOf } from './reach.js';
import type { Reach } from './reach.js';

/** Runs plans over a partitioned core, each on only the partitions that its windows reach. */
export class PrunedRunner {
  readonly #zone: TimeZone;

  /** `events` is the core's part of each plan, and `parsedTime` is as in `reachOf`. */
  constructor(
    private readonly session: Session,
    private readonly partitioning: Partitioning,
    private readonly events: PlanNode,
    private readonly parsedTime: string | undefined,
  ) {
    this.#zone = new TimeZone(session.timeZone);
  }

  async run(root: PlanNode, isResult: boolean): Promise<ColumnTable> {
    const { session, partitioning } = this;
    const reaching = reachOf(root, this.#scan, partitioning.time, this.#zone, this.parsedTime);
    const reaches = await lowerAsync(reaching, async (query) => rowsOf(await session.run(query)));
    if (isResult) warnOfReach(reaches, partitioning, partitioning.byHand, session.warn);
    return this.#runWithin(await this.#boundsOf(reaches), root);
  }

  get #scan(): ScanNode {
    const [scan] = nodesOf(this.events) as Set<ScanNode>;
    return scan;
  }

  /** The bounds of the days, unless the rows within them show that partitions do not follow days. */
  async #boundsOf(reaches: readonly Reach[]): Promise<Bounds> {
    const { session, partitioning } = this;
    const aggregate = reaches.find((reach) => reach.aggregate)?.aggregate;
    if (!aggregate) return partitioning.byHand;
    const spareDays = this.#spareDays(aggregate.input.schema);
    const { first, last } = spanOf(reaches);
    const derived = boundsOfDays(partitioning, {
      first: first - spareDays,
      last: last + spareDays,
    });
    if (!derived.lower && !derived.upper) return partitioning.byHand;

    const bounds = intersect(partitioning.byHand, derived);
    const listing = timesByPartition(aggregate.input, aggregate.time!, partitioning);
    const partitions = await this.#lowerWithin(bounds, listing);
    if (partitions.length === 0) session.warn(noRowsWarning(partitioning, bounds));
    const misfiled = findMisfiled(partitions, { partitioning, zone: this.#zone, spareDays });
    if (misfiled === undefined) return bounds;
    session.warn(
      misfiledWarning(misfiled, 'So as to lose no event, the windows do not limit what is read.'),
    );
    return partitioning.byHand;
  }

  /** Timestamps are often partitioned by their day in UTC, which in another zone may be the next or last. */
  #spareDays(schema: Schema): number {
    const time = foldName(this.partitioning.time ?? '');
    const isDate = schema.some(({ name, type }) => type === 'date' && foldName(name) === time);
    return isDate || this.#zone.isUtc ? 0 : 1;
  }

  #lowerWithin<Result>(bounds: Bounds, lowering: Lowering<Result>): Promise<Result> {
    return lowerAsync(lowering, async (query) => rowsOf(await this.#runWithin(bounds, query)));
  }

  #runWithin(bounds: Bounds, root: PlanNode): Promise<ColumnTable> {
    const bounded = filterToBounds(this.#scan, this.partitioning, bounds);
    const narrowed = new Map([[this.#scan.table, bounds]]);
    return this.session.run(replaceNode(root, this.events, bounded), narrowed);
  }
}
