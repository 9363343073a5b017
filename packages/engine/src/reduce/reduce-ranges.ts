import { allocateIntegers } from '../columns/allocate.js';
import { takeIntegers } from '../columns/take.js';
import type { Block } from './block.js';
import { gatherFloats } from './gather.js';
import { HOLISTIC_AGGREGATES, type HolisticInput } from './holistic-aggregates.js';
import { rankValues, type Ranks } from './multiset.js';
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
  const inputs: HolisticInput[] = [];
  for (const output of holistic) {
    const input = (inputs[output.values] ??= holisticInput(block, order, output.values));
    const aggregate = HOLISTIC_AGGREGATES[output.aggregate];
    const ranges = rangesOf(output.window);
    const leastCount = Math.max(output.minRows, aggregate.leastCount);
    const multiset = aggregate.open(input, ranges, output.p);
    slide(multiset, input.values, ranges, leastCount, output.target.subarray(block.offset));
  }
}

function holisticInput(block: Block, order: Int32Array, index: number): HolisticInput {
  const values = gatherFloats(block.inputs[index], order);
  let ranks: Ranks | undefined;
  return {
    values,
    ranks: () =>
      (ranks ??= rankValues(values, takeIntegers(block.groups, order), block.groupCount)),
  };
}
