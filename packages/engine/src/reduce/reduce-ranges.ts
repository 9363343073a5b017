import { allocateIntegers } from '../columns/allocate.js';
import { takeIntegers } from '../columns/take.js';
import type { Block } from './block.js';
import { gatherFloats } from './gather.js';
import { HOLISTIC_AGGREGATES } from './holistic-aggregates.js';
import { rankValues, spaceFor, type Ranks, type Ties } from './multiset.js';
import { program } from './merge-program.js';
import type { Workload } from './output.js';
import { planRevealed } from './plan-revealed.js';
import { planSliding } from './plan-sliding.js';
import type { Ranges } from './ranges.js';
import { runProgram, type Planned } from './run-program.js';
import { slide } from './slide.js';

/** Past this, a program runs before the next window is planned, which bounds a hot key's memory. */
const MOST_PENDING_STEPS = 1 << 18;

/** Computes a workload over sorted events, all at once. */
export function reduceRanges(
  workload: Workload,
  block: Block,
  order: Int32Array,
  rangesOf: (window: number) => Ranges,
): void {
  let planned: Planned = [];
  let previous: (Ranges & { answers: Int32Array }) | undefined;
  for (const window of workload.mergedWindows) {
    if (planned.length === 0) program.reset(order.length);
    const ranges = rangesOf(window);
    const answers = (planned[window] = allocateIntegers(ranges.queries.length));
    const narrower = previous?.to === ranges.to ? previous : undefined;
    if (ranges.reveal) planRevealed(ranges, ranges.reveal, answers);
    else planSliding(ranges, answers, narrower);
    previous = { ...ranges, answers };
    const isLast = window === workload.mergedWindows.at(-1);
    if (!isLast && program.stepCount < MOST_PENDING_STEPS) continue;
    runProgram(workload, block, order, planned);
    planned = [];
    previous = undefined;
  }
  slideHolistic(workload, block, order, rangesOf);
}

function slideHolistic(
  { holistic }: Workload,
  block: Block,
  order: Int32Array,
  rangesOf: (window: number) => Ranges,
): void {
  const sorted: Float64Array[] = [];
  const ranked = new Map<string, Ranks>();
  let groups: Int32Array | undefined;
  for (const { aggregate: name, values: input, window, minRows, p, target } of holistic) {
    const aggregate = HOLISTIC_AGGREGATES[name];
    const values = (sorted[input] ??= gatherFloats(block.inputs[input], order));
    const ranges = rangesOf(window);
    const space = spaceFor(ranges.queries.length, values.length);
    const rank = (ties: Ties): Ranks => {
      groups ??= takeIntegers(block.groups, order);
      const ranks =
        ranked.get(ties + input) ??
        rankValues(values, { groups, groupCount: block.groupCount }, ties);
      ranked.set(ties + input, ranks);
      space.buffers.rankOf.set(ranks.rankOf);
      space.buffers.valueOf.set(ranks.valueOf);
      return ranks;
    };
    const multiset = aggregate.open({ space, ranges, p, rank });
    const leastCount = Math.max(minRows, aggregate.leastCount);
    target.set(slide(space, multiset, { values, ranges, leastCount }), block.offset);
  }
}
