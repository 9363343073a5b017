import type { Block } from './block.js';
import type { MergeProgram } from './merge-program.js';
import type { Workload } from './output.js';
import { heldLength, workspaceFor } from './workspace.js';

/** Each query's state, by window. A window that is not planned has none. */
export type Planned = (Int32Array | undefined)[];

/** Runs the planned merges once for each statistic, and reads its outputs. */
export function runProgram(
  program: MergeProgram,
  { statistics, widest }: Workload,
  block: Block,
  order: Int32Array,
  planned: Planned,
): void {
  const { inputs, moments, offset } = block;
  const operands = program.operands();
  const answerCount = planned.length * moments.length;
  const stateLength = widest * program.stateCount;
  const workspace = workspaceFor(
    stateLength,
    operands.length,
    order.length,
    heldLength(block.groups.length),
    answerCount,
  );
  const { buffers } = workspace;
  buffers.operands.set(operands);
  buffers.order.set(order);
  planned.forEach((answers, window) => buffers.answers.set(answers!, window * moments.length));
  // An input's statistics come one after another, so it is placed once.
  let placed = -1;
  let firstValue = 0;
  for (const { statistic, values, times, halfLife, readers } of statistics) {
    if (!readers.some(({ window }) => planned[window])) continue;
    const width = statistic.empty.length;
    for (let slot = 0; slot < width; slot++) buffers.states[slot] = statistic.empty[slot];
    if (values !== placed) firstValue = buffers.held.place(block, values, order);
    placed = values;
    statistic.load(workspace, { count: order.length, firstValue, times: inputs[times] });
    statistic.merge(workspace, program, halfLife);
    for (const { finish, window, leastCount, target } of readers) {
      if (!planned[window]) continue;
      const firstAnswer = window * moments.length;
      finish(workspace, { width, firstAnswer, moments, target, offset, leastCount });
    }
  }
}
