import { TimeZone } from '@featureloom/core/internal';
import { risingIntegers } from '../columns/allocate.js';
import { withPool } from '../loops/pool.js';
import { sortSlices } from '../keys/sort-slices.js';
import { largestFirst, slicesOf, type Kernel } from '../parallel/blocked-rows.js';
import { BlockLoader, loadIntegers, type Block } from '../reduce/block.js';
import { isMergeable, workloadOf, type Workload } from '../reduce/output.js';
import { reduceSorted } from '../reduce/tiles.js';
import { LEAST_CROWDED_EVENTS, LEAST_EVENTS_PER_STRETCH, MOST_STRETCHES } from '../sizes.js';
import { CellPlanner } from './cells.js';
import { reduceCrowded } from './crowded-block.js';
import { timesOf, type AggregateJob } from './job.js';
import { splitEvents } from './split-events.js';
import { WindowRanges, edgesOf, sortQueries, type Edges } from './window-ranges.js';

/** How a block is computed: its events in the order that is needed, and the work on a list of them. */
interface Method {
  readonly order: Int32Array;
  reduce(workload: Workload, order: Int32Array): void;
}

export const aggregateBlocks: Kernel<AggregateJob> = (job) => {
  const aggregator = new BlockAggregator(job);
  const blocks = largestFirst(job.events);
  return (piece) => aggregator.compute(blocks[piece]);
};

/** Computes a job's blocks on one thread, each in the way that suits it. */
class BlockAggregator {
  readonly #workloads: readonly (readonly Workload[])[];
  readonly #zone: TimeZone;
  readonly #loader: BlockLoader;
  readonly #cutoffs: BlockLoader;
  readonly #edges: Edges;
  readonly #isMergeable: boolean;
  readonly #cells: CellPlanner | undefined;

  constructor(private readonly job: AggregateJob) {
    this.#workloads = job.splits.map(({ slots }) => slots.map(workloadOf));
    this.#zone = new TimeZone(job.timeZone);
    this.#loader = new BlockLoader(job.inputs, this.#zone);
    this.#cutoffs = new BlockLoader([job.cutoffs], this.#zone);
    this.#edges = edgesOf(job);
    this.#isMergeable =
      job.knownAt === undefined &&
      this.#workloads.flat().every(({ outputs }) => outputs.every(isMergeable));
    if (this.#isMergeable && typeof job.cutoffs === 'number') {
      this.#cells = new CellPlanner(job.windows, job.cutoffs, this.#zone, job.days as number);
    }
  }

  compute(index: number): void {
    const { job } = this;
    const [from, to] = job.events.starts.subarray(index);
    const asking = job.queries === 'events' ? job.events : job.queries;
    const [offset, end] = asking.starts.subarray(index);
    if (offset === end) return;
    const queryGroups = loadIntegers(asking.groups.subarray(offset, end));
    const [moments] = this.#cutoffs.load(offset, end);
    const queries = { groupCount: 1 << job.shift, moments, offset };
    if (this.#isCrowded(to - from, end - offset)) {
      const ranges = new WindowRanges(
        job,
        this.#edges,
        queries,
        sortQueries(queries, queryGroups),
        this.#zone,
      );
      return reduceCrowded(job, this.#workloads, { ...queries, from, to, ranges }, this.#loader);
    }
    const groups = loadIntegers(job.events.groups.subarray(from, to));
    const block = { ...queries, groups, inputs: this.#loader.load(from, to) };
    const method = this.#byCells(block, queryGroups) ?? this.#byRanges(block, queryGroups, index);
    job.splits.forEach((split, position) => {
      const lists = splitEvents(split, method.order, from);
      this.#workloads[position].forEach((workload, slot) =>
        withPool(() => method.reduce(workload, lists[slot])),
      );
    });
  }

  #isCrowded(eventCount: number, queryCount: number): boolean {
    if (!this.#isMergeable || eventCount < LEAST_CROWDED_EVENTS) return false;
    const stretchCount = queryCount * this.#edges.bounds.length + (1 << this.job.shift);
    if (stretchCount > MOST_STRETCHES) return false;
    return eventCount >= LEAST_EVENTS_PER_STRETCH * stretchCount * this.#workloads.flat().length;
  }

  #byCells(block: Block, queryGroups: Int32Array): Method | undefined {
    const reduce = this.#cells?.open(block, block.inputs[this.job.time], queryGroups);
    return reduce && { order: risingIntegers(block.groups.length), reduce };
  }

  #byRanges(block: Block, queryGroups: Int32Array, index: number): Method {
    const times = timesOf(this.job, block.inputs);
    const events = sortSlices(
      block.groups,
      block.groupCount,
      times,
      slicesOf(this.job.events, index),
    );
    const queries = this.job.queries === 'events' ? events : sortQueries(block, queryGroups);
    const ranges = new WindowRanges(this.job, this.#edges, block, queries, this.#zone);
    return {
      order: events.order,
      reduce: (workload, order) =>
        reduceSorted(workload, block, order, ranges.over(block, order, times)),
    };
  }
}
