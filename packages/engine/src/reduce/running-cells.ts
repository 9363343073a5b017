import { copyIntegers, risingIntegers } from '../columns/allocate.js';
import { takeIntegers } from '../columns/take.js';
import { scratchOf, type Loop } from '../scratch.js';
import type { Block } from './block.js';
import { EMPTY, program } from './merge-program.js';
import type { SharedStatistic, Workload } from './output.js';
import { openProgram } from './run-program.js';

/** Some of a block's events, and the cell that each belongs to. */
export interface Batch extends Pick<Block, 'groups' | 'inputs'> {
  readonly cellOf: Int32Array;
}

interface Buffers extends Record<'cellOf' | 'order' | 'touched', Int32Array> {
  /** Each cell's newest state in the program. Between batches, all are empty. */
  readonly latest: Int32Array;
}

const scratchFor = scratchOf((eventCount: number, cellCount: number): Buffers => ({
  cellOf: new Int32Array(eventCount),
  order: new Int32Array(eventCount),
  touched: new Int32Array(eventCount),
  latest: new Int32Array(cellCount),
}));

/** A workload's statistics for each of some cells, which grow by one batch of events after another. */
export class RunningCells {
  /** For each statistic, the cells' states side by side. */
  readonly #states: readonly Float64Array[];

  constructor(
    private readonly workload: Workload,
    private readonly cellCount: number,
  ) {
    this.#states = workload.statistics.map(({ statistic: { empty } }) =>
      new Float64Array(cellCount * empty.length).map((_, at) => empty[at % empty.length]),
    );
  }

  /** Adds the events in `order`. Only the cells that they touch cost time. */
  add(batch: Batch, order: Int32Array): void {
    if (order.length === 0) return;
    const { cells, results } = this.#plan(batch.cellOf, order);
    const { statistics, widest } = this.workload;
    const { workspace, load } = openProgram(widest, batch, order, 0);
    const { states } = workspace.buffers;
    const carried = risingIntegers(cells.length, order.length + 1);
    statistics.forEach((shared, index) => {
      const width = shared.statistic.empty.length;
      load(shared);
      copyStates(width, this.#states[index], cells, states, carried);
      shared.statistic.merge(workspace, program, shared.halfLife);
      copyStates(width, states, results, this.#states[index], cells);
    });
  }

  /** The workload and its inputs, for a block whose events are the cells, all in their order. */
  asEvents(): { workload: Workload; inputs: Float64Array[] } {
    const inputs: Float64Array[] = [];
    const statistics = this.workload.statistics.map((shared, index): SharedStatistic => {
      inputs[shared.values] = new Float64Array(0);
      const { empty } = shared.statistic;
      const load: SharedStatistic['statistic']['load'] = ({ buffers }) =>
        buffers.states.set(this.#states[index], empty.length);
      return { ...shared, statistic: { ...shared.statistic, load } };
    });
    return { workload: { ...this.workload, statistics }, inputs };
  }

  /** The touched cells, whose states so far follow those of the events, and their new states. */
  #plan(cellOf: Int32Array, order: Int32Array): { cells: Int32Array; results: Int32Array } {
    const scratch = scratchFor(cellOf.length, this.cellCount);
    const { buffers } = scratch;
    buffers.cellOf.set(cellOf);
    buffers.order.set(order);
    const touched = buffers.touched.subarray(0, scratch.bind(touchCells)(order.length));
    try {
      program.reset(order.length + touched.length);
      scratch.bind(mergeIntoCells)(order.length);
      const cells = copyIntegers(touched, touched.length);
      return { cells, results: takeIntegers(buffers.latest, cells) };
    } finally {
      for (const cell of touched) buffers.latest[cell] = EMPTY;
    }
  }
}

const touchCells: Loop<Buffers, (eventCount: number) => number> =
  ({ cellOf, order, touched, latest }) =>
  (eventCount) => {
    let count = 0;
    for (let event = 0; event < eventCount; event++) {
      const cell = cellOf[order[event]];
      if (latest[cell] !== EMPTY) continue;
      touched[count++] = cell;
      latest[cell] = eventCount + count;
    }
    return count;
  };

/** Not shared with cells.ts: a loop that is bound to two scratches loses its constant arrays. */
const mergeIntoCells: Loop<Buffers, (eventCount: number) => void> =
  ({ order, cellOf, latest }) =>
  (eventCount) => {
    for (let event = 0; event < eventCount; event++) {
      const cell = cellOf[order[event]];
      latest[cell] = program.merge(latest[cell], event + 1);
    }
  };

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
