import { roomForFloats } from '../columns/allocate.js';
import { withPool } from '../loops/pool.js';
import type { Block } from './block.js';
import type { MergeProgram } from './merge-program.js';
import type { SharedStatistic, Workload } from './output.js';
import type { Steps } from './statistic.js';

/** Each query's state, by window. A window that is not planned has none. */
export type Planned = (Int32Array | undefined)[];

/** Runs the planned merges once for each statistic, and reads its outputs. */
export function runProgram(
  { statistics, widest }: Workload,
  { inputs, moments, offset }: Block,
  order: Int32Array,
  { program, planned }: { program: MergeProgram; planned: Planned },
): void {
  const steps = stepsOf(program);
  withPool(() => {
    const room = roomForFloats(widest * program.stateCount);
    const results = roomForFloats(moments.length);
    for (const shared of statistics) {
      const { statistic, halfLife, readers } = shared;
      if (!readers.some(({ window }) => planned[window])) continue;
      const width = statistic.empty.length;
      const states = room.subarray(0, width * program.stateCount);
      loadStates(states, shared, inputs, order);
      statistic.merge(states, steps, halfLife);
      for (const { finish, window, leastCount, target } of readers) {
        if (!planned[window]) continue;
        finish(results, { states, width, answers: planned[window], moments, leastCount });
        target.set(results, offset);
      }
    }
  });
}

export function stepsOf({ operands, stepCount, firstMerged }: MergeProgram): Steps {
  return { operands: operands.subarray(0, 2 * stepCount), stepCount, firstMerged };
}

/** Writes the empty state and those of the events. */
export function loadStates(
  states: Float64Array,
  { statistic, values, times }: SharedStatistic,
  inputs: readonly Float64Array[],
  order: Int32Array,
): void {
  const { empty } = statistic;
  for (let slot = 0; slot < empty.length; slot++) states[slot] = empty[slot];
  const own = states.subarray(0, empty.length * (order.length + 1));
  statistic.load(own, { order, values: inputs[values], times: inputs[times] });
}
