import type { Block } from './block.js';
import { HOLISTIC_AGGREGATES } from './holistic-aggregates.js';
import type { HolisticInput } from './holistic-aggregates.js';
import { MergeProgram } from './merge-program.js';
import { MERGEABLE_AGGREGATES } from './mergeable-aggregates.js';
import { rankValues } from './multiset.js';
import type { Ranks } from './multiset.js';
import type { Workload } from './output.js';
import { planRevealed, planSliding } from './plan-ranges.js';
import { gatherFloats, gatherIntegers } from './ranges.js';
import type { Ranges } from './ranges.js';
import { slide } from './slide.js';

/** Past this, a program runs before the next window is planned, which bounds a hot key's memory. */
const MOST_PENDING_STEPS = 1 << 18;

/** Each query's state, by window. A window that is not planned has none. */
export type Planned = (Int32Array | undefined)[];

/** Fills outputs from lists of events. One serves a thread, so that its buffers are used again. */
export class Reducer {
  readonly program = new MergeProgram();
  #states = new Float64Array(0);
  #partials = new Int32Array(0);
  readonly #answers: Int32Array[] = [];

  /** A buffer for the states that answer a window's queries. */
  answersFor(window: number, queryCount: number): Int32Array {
    if (this.#answers[window]?.length !== queryCount) {
      this.#answers[window] = new Int32Array(queryCount);
    }
    return this.#answers[window];
  }

  /** Computes a workload over events that `order` sorts by group and time. */
  reduceRanges(
    workload: Workload,
    block: Block,
    order: Int32Array,
    rangesOf: (window: number) => Ranges,
  ): void {
    if (this.#partials.length <= order.length) this.#partials = new Int32Array(order.length + 1);
    let planned: Planned = [];
    let previous: (Ranges & { answers: Int32Array }) | undefined;
    for (const window of workload.mergedWindows) {
      if (planned.length === 0) this.program.reset(order.length);
      const ranges = rangesOf(window);
      const answers = (planned[window] = this.answersFor(window, ranges.queries.length));
      const narrower = previous?.to === ranges.to ? previous : undefined;
      if (ranges.reveal) planRevealed(this.program, ranges, ranges.reveal, answers);
      else planSliding(this.program, ranges, this.#partials, answers, narrower);
      previous = { ...ranges, answers };
      const isLast = window === workload.mergedWindows.at(-1);
      if (!isLast && this.program.stepCount < MOST_PENDING_STEPS) continue;
      this.runProgram(workload, block, order, planned);
      planned = [];
      previous = undefined;
    }
    slideHolistic(workload, block, order, rangesOf);
  }

  /** Runs the planned merges once for each statistic, and reads its outputs. */
  runProgram({ statistics }: Workload, block: Block, order: Int32Array, planned: Planned): void {
    const { inputs, moments, offset } = block;
    for (const { statistic, outputs } of statistics) {
      if (!outputs.some(({ window }) => planned[window])) continue;
      const [{ values, times, halfLife = NaN }] = outputs;
      const width = statistic.empty.length;
      const states = this.#statesFor(width * this.program.stateCount);
      for (let slot = 0; slot < width; slot++) states[slot] = statistic.empty[slot];
      statistic.load(states, { order, values: inputs[values], times: inputs[times] });
      statistic.merge(states, this.program, halfLife);
      for (const { aggregate: name, window, target, minRows } of outputs) {
        const indexes = planned[window];
        const aggregate = MERGEABLE_AGGREGATES[name];
        const leastCount = Math.max(minRows, aggregate.leastCount);
        if (indexes)
          aggregate.finish({ states, width, indexes, moments, target, offset, leastCount });
      }
    }
  }

  #statesFor(length: number): Float64Array {
    // Pages that are never touched cost nothing, so there is room to spare.
    if (this.#states.length < length) this.#states = new Float64Array(Math.ceil(length * 1.5));
    return this.#states;
  }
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
      (ranks ??= rankValues(values, gatherIntegers(block.groups, order), block.groupCount)),
  };
}
