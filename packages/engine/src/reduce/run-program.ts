import type { Block } from './block.js';
import { program } from './merge-program.js';
import type { SharedStatistic, Workload } from './output.js';
import { heldLength, workspaceFor, type Workspace } from './workspace.js';

/** Each query's state, by window. A window that is not planned has none. */
export type Planned = (Int32Array | undefined)[];

/** Runs the planned merges once for each statistic, and reads its outputs. */
export function runProgram(
  { statistics, widest }: Workload,
  block: Block,
  order: Int32Array,
  planned: Planned,
): void {
  const { moments, offset } = block;
  const answerCount = planned.length * moments.length;
  const { workspace, load } = openProgram(widest, block, order, answerCount);
  const { answers } = workspace.buffers;
  planned.forEach((states, window) => answers.set(states!, window * moments.length));
  for (const shared of statistics) {
    const { statistic, halfLife, readers } = shared;
    if (!readers.some(({ window }) => planned[window])) continue;
    load(shared);
    statistic.merge(workspace, program, halfLife);
    const width = statistic.empty.length;
    for (const { finish, window, leastCount, target } of readers) {
      if (!planned[window]) continue;
      const firstAnswer = window * moments.length;
      finish(workspace, { width, firstAnswer, moments, target, offset, leastCount });
    }
  }
}

export interface OpenProgram {
  readonly workspace: Workspace;
  /** Writes the empty state and those of the events. */
  readonly load: (shared: SharedStatistic) => void;
}

/** Puts a program and its events into a workspace with room for states of `widest` numbers. */
export function openProgram(
  widest: number,
  block: Pick<Block, 'groups' | 'inputs'>,
  order: Int32Array,
  answerCount: number,
): OpenProgram {
  const operands = program.operands();
  const workspace = workspaceFor(
    widest * program.stateCount,
    operands.length,
    order.length,
    heldLength(block.groups.length),
    answerCount,
  );
  const { buffers } = workspace;
  buffers.operands.set(operands);
  buffers.order.set(order);
  // An input's statistics come one after another, so it is placed once.
  let placed = -1;
  let firstValue = 0;
  const load = ({ statistic, values, times }: SharedStatistic): void => {
    const { empty } = statistic;
    for (let slot = 0; slot < empty.length; slot++) buffers.states[slot] = empty[slot];
    if (values !== placed) firstValue = buffers.held.place(block.inputs, values, order);
    placed = values;
    statistic.load(workspace, { count: order.length, firstValue, times: block.inputs[times] });
  };
  return { workspace, load };
}
