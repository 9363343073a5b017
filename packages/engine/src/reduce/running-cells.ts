import { risingIntegers, roomForFloats, roomForIntegers } from '../columns/allocate.js';
import { loop } from '../loops/call-loop.js';
import type { Block } from './block.js';
import { gatherIntegers } from './gather.js';
import { EMPTY, MergeProgram } from './merge-program.js';
import type { SharedStatistic, Workload } from './output.js';
import { loadStates, stepsOf } from './run-program.js';

const mergeEvents = loop<[Int32Array, Int32Array, Int32Array, Int32Array, number, number, number]>(
  'mergeIntoCells',
  2,
);

/** Plans the merge of each event that `order` lists into its cell, whose state is in `cells`. */
export function mergeIntoCells(
  program: MergeProgram,
  cells: Int32Array,
  cellOf: Int32Array,
  order: Int32Array,
): void {
  program.reserve(order.length);
  const { operands, firstMerged, stateCount } = program;
  program.stateCount = mergeEvents(
    operands,
    cells,
    cellOf,
    order,
    order.length,
    firstMerged,
    stateCount,
  );
}

/** Some of a block's events, and the cell that each belongs to. */
export interface Batch extends Pick<Block, 'inputs'> {
  readonly cellOf: Int32Array;
  /** The state of each cell in the program being planned. Between plans, all are empty. */
  readonly latest: Int32Array;
}

/** A workload's statistics for each of some cells, which grow by one batch of events after another. */
export class RunningCells {
  /** For each statistic, the cells' states side by side. */
  readonly #states: readonly Float64Array[];

  constructor(
    private readonly workload: Workload,
    cellCount: number,
  ) {
    this.#states = workload.statistics.map(({ statistic: { empty } }) =>
      new Float64Array(cellCount * empty.length).map((_, at) => empty[at % empty.length]),
    );
  }

  /** Adds the events in `order`. Only the cells that they touch cost time. */
  add(batch: Batch, order: Int32Array): void {
    if (order.length === 0) return;
    const { statistics, widest } = this.workload;
    const cells = touchCells(batch, order);
    const program = new MergeProgram(order.length + cells.length, order.length);
    mergeIntoCells(program, batch.latest, batch.cellOf, order);
    const results = gatherIntegers(batch.latest, cells);
    for (let index = 0; index < cells.length; index++) batch.latest[cells[index]] = EMPTY;
    const states = roomForFloats(widest * program.stateCount);
    const carried = risingIntegers(cells.length, order.length + 1);
    statistics.forEach((shared, index) => {
      const width = shared.statistic.empty.length;
      loadStates(states, shared, batch.inputs, order);
      copyStates(width, this.#states[index], cells, states, carried);
      shared.statistic.merge(states, stepsOf(program), shared.halfLife);
      copyStates(width, states, results, this.#states[index], cells);
    });
  }

  /** The workload and its inputs, for a block whose events are the cells, all in their order. */
  asEvents(): { workload: Workload; inputs: Float64Array[] } {
    const inputs: Float64Array[] = [];
    const statistics = this.workload.statistics.map((shared, index): SharedStatistic => {
      inputs[shared.values] = new Float64Array(0);
      const { empty } = shared.statistic;
      const load: SharedStatistic['statistic']['load'] = (states) =>
        states.set(this.#states[index], empty.length);
      return { ...shared, statistic: { ...shared.statistic, load } };
    });
    return { workload: { ...this.workload, statistics }, inputs };
  }
}

/** Lists the cells of some events, and gives each the state after those of the events that it will carry. */
function touchCells({ cellOf, latest }: Batch, order: Int32Array): Int32Array {
  const touched = roomForIntegers(order.length);
  let count = 0;
  for (let event = 0; event < order.length; event++) {
    const cell = cellOf[order[event]];
    if (latest[cell] !== EMPTY) continue;
    touched[count++] = cell;
    latest[cell] = order.length + count;
  }
  return touched.subarray(0, count);
}

function copyStates(
  width: number,
  source: Float64Array,
  from: Int32Array,
  target: Float64Array,
  to: Int32Array,
): void {
  for (let index = 0; index < from.length; index++) {
    for (let slot = 0; slot < width; slot++) {
      target[to[index] * width + slot] = source[from[index] * width + slot];
    }
  }
}
