import { AT_CUTOFF, type Bound, type TimeZone } from '@featureloom/core/internal';
import { roomForIntegers } from '../columns/allocate.js';
import type { Buckets } from '../keys/buckets.js';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';
import { loop } from '../loops/call-loop.js';
import type { Block } from '../reduce/block.js';
import { gatherFloats, gatherIntegers, shifted } from '../reduce/gather.js';
import { locateBounds, type Ranges, type Reveal } from '../reduce/ranges.js';
import { resolveBounds } from './bounds.js';
import type { AggregateJob } from './job.js';
import { Stretches } from './stretches.js';

const findStarts = loop<[Int32Array, Int32Array, number, number]>('findStarts', 1);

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
  return sortByGroupAndTime(groups, groupCount, shifted(moments));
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
    this.#positions = edges.bounds.map(() => roomForIntegers(cutoffs.length));
    this.#eventStarts = roomForIntegers(block.groupCount + 1);
  }

  stretches(): Stretches {
    return new Stretches(this.#queries.starts, this.#instants);
  }

  /** The ranges in a list of events, which `order` sorts. They hold until the next call. */
  over(events: Block, order: Int32Array, times: Float64Array): (window: number) => Ranges {
    if (order === this.#queries.order) this.#eventStarts.set(this.#queries.starts);
    else
      findStarts(
        this.#eventStarts,
        gatherIntegers(events.groups, order),
        order.length,
        events.groupCount,
      );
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
    const { order } = sortByGroupAndTime(gatherIntegers(groups, events), groupCount, knownAt);
    const upTo = roomForIntegers(this.#queries.order.length);
    return { order, upTo: this.#locate(gatherFloats(knownAt, order), 0, upTo) };
  }
}
