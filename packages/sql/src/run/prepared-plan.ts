import {
  TimeZone,
  namesOf,
  neededColumns,
  nodesOf,
  printWarning,
  selectNode,
} from '@featureloom/core/internal';
import type { PlanNode, RunOptions } from '@featureloom/core/internal';
import { toRelation, type SlicedRows } from '@featureloom/engine/internal';
import type { RowStore, SqlQuery } from '../session.js';
import { chooseWay, type Way } from '../stream/choose-way.js';
import { deferColumns, withDeferred, type Deferral } from '../stream/deferred.js';
import { groupFeed, wholeFeed } from '../stream/feeds.js';
import { chainFrom } from '../stream/local-plan.js';
import { NodeStream } from '../stream/stream-node.js';
import { checkGrowth } from './check-growth.js';
import type { PlanQueries } from './queries.js';

/** What a session's earlier plans have done already. Fitting runs many over the same nodes. */
export interface SessionMemory {
  readonly measured: WeakSet<PlanNode>;
  readonly streamed: WeakSet<PlanNode>;
  /** Nodes and casts whose warnings have been given. */
  readonly warned: WeakSet<object>;
}

/** A plan whose streamed nodes have been computed. */
export class PreparedPlan {
  /** Nodes that this process has computed, and that have given their own warnings. */
  readonly local = new Set<PlanNode>();
  readonly #deferrals: Deferral[] = [];
  /** What the database is asked for in the end: the root, less its deferred columns. */
  #rest: PlanNode;
  /** Set where the whole result is in a store already. */
  #whole: RowStore | undefined;

  constructor(
    private readonly root: PlanNode,
    private readonly queries: PlanQueries,
    private readonly memory: SessionMemory,
    private readonly defers: boolean,
  ) {
    this.#rest = root;
  }

  async prepare(): Promise<void> {
    const { session, timeZone, firstRow, densities } = this.queries;
    for (const node of nodesOf(this.root)) {
      if (this.local.has(node)) continue;
      if (!this.memory.measured.has(node))
        await checkGrowth(node, firstRow, new TimeZone(timeZone));
      this.memory.measured.add(node);
      const needed = neededColumns(this.#rest).get(node)!;
      const way = await chooseWay(node, { session, needed, timeZone, firstRow });
      if (way.kind === 'stream') await this.#stream(node, needed, way);
      else if (way.density) densities.set(node, way.density);
    }
  }

  /** Whether columns wait outside the database, so that `rows` gives the result and `query` cannot. */
  get isDeferred(): boolean {
    return this.#whole !== undefined || this.#deferrals.length > 0;
  }

  query(sortBy?: readonly string[]): SqlQuery {
    return this.queries.compile(this.root, { sortBy });
  }

  async rows(): Promise<SlicedRows> {
    const base = this.#whole ?? (await this.#storeRest());
    const { schema } = this.root;
    const stores = [base, ...this.#deferrals.map(({ store }) => store)];
    return {
      schema,
      rowCount: base.rowCount,
      longestText: Math.max(...stores.map(({ longestText }) => longestText)),
      slice: (from, to) => ({
        schema,
        rowCount: to - from,
        column: withDeferred(base.slice(from, to), this.#deferrals),
      }),
    };
  }

  async #storeRest(): Promise<RowStore> {
    const { session, compile, options } = this.queries;
    const store = session.workspace!.newStore(this.#rest.schema);
    for await (const batch of session.batches(compile(this.#rest), options))
      store.add(store.rowCount, toRelation(batch));
    return store;
  }

  async #stream(
    node: PlanNode,
    needed: ReadonlySet<string>,
    { lacked, rowCounts }: Way & { kind: 'stream' },
  ): Promise<void> {
    const { queries, memory } = this;
    const { workspace } = queries.session;
    if (lacked && !memory.streamed.has(node)) warnOfStreaming(lacked, queries.options);
    memory.streamed.add(node);
    // With all keys at hand, the engine itself tells if none match.
    if (rowCounts) memory.warned.add(node);
    await workspace?.reserve();
    const chain = chainFrom(node, this.root);
    for (const step of chain) this.local.add(step);
    const request = { chain, needed, queries };
    const feed = await (rowCounts ? wholeFeed(request, rowCounts) : groupFeed(request));
    const [stream, last] = [new NodeStream(chain, feed, queries), chain.at(-1)!];
    if (!this.defers || last !== this.root || feed.rowNumber) return this.#stage(stream, last);
    this.#whole = workspace!.newStore(this.#rest.schema);
    await stream.store({ store: this.#whole, columns: namesOf(this.#rest.schema) });
  }

  async #stage(stream: NodeStream, last: PlanNode): Promise<void> {
    const { groups, rest } = this.defers
      ? deferColumns(this.#rest, last)
      : { groups: [], rest: [] };
    const columns = new Set(groups.flatMap(({ sources }) => [...sources.values()]));
    const carriers = groups.map(({ sources, carrier }) => sources.get(carrier)!);
    const fields = last.schema.filter(({ name }) => columns.has(name));
    const store = groups.length > 0 ? this.queries.session.workspace!.newStore(fields) : undefined;
    if (store) {
      this.#rest = selectNode(this.root, rest);
      this.#deferrals.push({ store, groups });
    }
    const staged = [...neededColumns(this.#rest).get(last)!].filter(
      (name) => !carriers.includes(name),
    );
    const stored = store && { store, columns: [...columns] };
    this.queries.computed.set(last, await stream.stage({ staged, carriers, stored }));
  }
}

export function warnOfStreaming(work: string, { onWarning = printWarning }: RunOptions): void {
  const message = `SQL cannot express ${work}, so its rows stream through this process in batches.`;
  onWarning({ code: 'STREAMED_STEP', message });
}
