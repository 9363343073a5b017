import { AT_CUTOFF, type Bound, type TimeZone } from '@featureloom/core/internal';
import { allocateIntegers } from '../columns/allocate.js';
import { hasNull } from '../columns/column.js';
import { takeIntegers } from '../columns/take.js';
import type { Buckets } from '../keys/buckets.js';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';
import type { Block } from '../reduce/block.js';
import { gatherFloats } from '../reduce/gather.js';
import { locateBounds } from '../reduce/locate-bounds.js';
import type { Ranges, Reveal } from '../reduce/ranges.js';
import { resolveBounds } from './bounds.js';
import type { AggregateJob } from './job.js';
import { Stretches } from './stretches.js';

/** The distinct edges of a job's windows, and which two each window has. */
export interface Edges {
  readonly bounds: readonly Bound[];
  readonly ofWindow: readonly (readonly number[])[];
}

export function edgesOf({ windows }: AggregateJob): Edges {
  const bounds = [AT_CUTOFF];
  const keys = bounds.map((bound) => JSON.stringify(bound));
  const indexOf = (bound: Bound): number => {
    const key = JSON.stringify(bound);
    if (!keys.includes(key)) bounds[keys.push(key) - 1] = bound;
    return keys.indexOf(key);
  };
  return { bounds, ofWindow: windows.map(({ start, end }) => [indexOf(start), indexOf(end)]) };
}

/** By key and cutoff, with those that have none last. */
export function sortQueries(
  { groupCount, moments }: Pick<Block, 'groupCount' | 'moments'>,
  groups: Int32Array,
): Buckets {
  const sortable = hasNull(moments)
    ? moments.map((moment) => (moment === moment ? moment : Infinity))
    : moments;
  return sortByGroupAndTime(groups, groupCount, sortable);
}

/** Finds each window's range of events for each query of a block. Each edge is found once. */
export class WindowRanges {
  readonly #queries: Buckets;
  /** For each edge, its instant and its position for each query. The cutoff itself is the first. */
  readonly #instants: readonly Float64Array[];
  readonly #positions: readonly Int32Array[];
  readonly #eventStarts: Int32Array;

  constructor(
    private readonly job: AggregateJob,
    private readonly edges: Edges,
    private readonly block: Pick<Block, 'groupCount' | 'moments' | 'offset'>,
    queries: Buckets,
    zone: TimeZone,
  ) {
    const { moments } = block;
    this.#queries = queries;
    const cutoffs = gatherFloats(block.moments, this.#queries.order);
    const days =
      typeof job.days === 'object'
        ? gatherFloats(
            job.days.subarray(block.offset, block.offset + moments.length),
            this.#queries.order,
          )
        : job.days;
    this.#instants = edges.bounds.map((bound) =>
      resolveBounds(bound, cutoffs, zone, job.inclusive, days),
    );
    this.#positions = edges.bounds.map(() => allocateIntegers(cutoffs.length));
    this.#eventStarts = allocateIntegers(block.groupCount + 1);
  }

  stretches(): Stretches {
    return new Stretches(this.#queries.starts, this.#instants);
  }

  /** The ranges in a list of events, which `order` sorts. They hold until the next call. */
  over(events: Block, order: Int32Array, times: Float64Array): (window: number) => Ranges {
    if (order === this.#queries.order) this.#eventStarts.set(this.#queries.starts);
    else countStarts(events.groups, order, this.#eventStarts);
    const sortedTimes = gatherFloats(times, order);
    const located: Int32Array[] = [];
    const locate = (edge: number): Int32Array =>
      (located[edge] ??= this.#locate(sortedTimes, edge, this.#positions[edge]));
    const reveal = this.#reveal(events, order);
    return (window) => {
      const [start, end] = this.edges.ofWindow[window];
      return { queries: this.#queries.order, from: locate(start), to: locate(end), reveal };
    };
  }

  #locate(times: Float64Array, edge: number, positions: Int32Array): Int32Array {
    const { starts } = this.#queries;
    return locateBounds(times, this.#eventStarts, this.#instants[edge], starts, positions);
  }

  #reveal({ groups, groupCount, inputs }: Block, events: Int32Array): Reveal | undefined {
    if (this.job.knownAt === undefined) return undefined;
    const knownAt = gatherFloats(inputs[this.job.knownAt], events);
    const { order } = sortByGroupAndTime(takeIntegers(groups, events), groupCount, knownAt);
    const upTo = allocateIntegers(this.#queries.order.length);
    return { order, upTo: this.#locate(gatherFloats(knownAt, order), 0, upTo) };
  }
}

function countStarts(groups: Int32Array, order: Int32Array, starts: Int32Array): void {
  starts.fill(0);
  for (let event = 0; event < order.length; event++) starts[groups[order[event]] + 1] = event + 1;
  // A group without events ends where the one before it does.
  for (let group = 1; group < starts.length; group++) starts[group] ||= starts[group - 1];
}
