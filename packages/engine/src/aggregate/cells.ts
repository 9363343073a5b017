import type { TimeWindow, TimeZone } from '@featureloom/core/internal';
import { copyIntegers, risingIntegers } from '../columns/allocate.js';
import { compactBlock, type Block } from '../reduce/block.js';
import { EMPTY, program } from '../reduce/merge-program.js';
import type { Workload } from '../reduce/output.js';
import { runProgram, type Planned } from '../reduce/run-program.js';
import { scratchOf, type Loop, type Scratch } from '../scratch.js';
import { LARGEST_WHOLE_BLOCK } from '../sizes.js';
import { resolveBounds } from './bounds.js';

/** A window as the segments in `[first, end)`. */
interface Segments {
  readonly window: number;
  readonly first: number;
  readonly end: number;
}

interface Buffers extends Record<'cellOf' | 'order' | 'queryGroups' | 'answers', Int32Array> {
  readonly times: Float64Array;
  /** The state of each segment and key. */
  readonly cells: Int32Array;
}

// With one cutoff a key has one query, so there are fewer queries than cells.
const scratchFor = scratchOf((eventCount: number, cellCount: number): Buffers => ({
  times: new Float64Array(eventCount),
  cellOf: new Int32Array(eventCount),
  order: new Int32Array(eventCount),
  cells: new Int32Array(cellCount),
  queryGroups: new Int32Array(cellCount),
  answers: new Int32Array(cellCount),
}));

/**
 * The way for one cutoff, which needs no sort. The windows' edges cut time into segments. Each event
 * is merged into the cell of its key and segment, and cells are merged into windows.
 */
export class CellPlanner {
  readonly #edges: Float64Array;
  /** Ordered so that a window can go on from the one before, if that has the same end. */
  readonly #windows: readonly Segments[];

  constructor(windows: readonly TimeWindow[], cutoff: number, zone: TimeZone, day?: number) {
    const instants = windows.map(({ start, end }) =>
      [start, end].map(
        (bound) => resolveBounds(bound, Float64Array.of(cutoff), zone, false, day)[0],
      ),
    );
    const edges = Float64Array.from(new Set(instants.flat())).sort();
    this.#edges = edges;
    this.#windows = instants
      .map(([start, end], window) => ({
        window,
        first: edges.indexOf(start),
        end: edges.indexOf(end),
      }))
      .sort((left, right) => left.end - right.end || right.first - left.first);
  }

  /** Gives the function that reduces a list of the block's events, which holds until the next call. */
  open(
    block: Block,
    times: Float64Array,
    queryGroups: Int32Array,
  ): (workload: Workload, order: Int32Array) => void {
    const { groups, groupCount } = block;
    const cellCount = groupCount * this.#edges.length;
    const scratch = scratchFor(groups.length, cellCount);
    const { buffers } = scratch;
    buffers.times.set(times);
    buffers.cellOf.set(groups);
    buffers.queryGroups.set(queryGroups);
    // Events are all within the outermost edges.
    for (const edge of this.#edges.subarray(1, -1)) {
      scratch.bind(advancePast)(edge, groups.length, groupCount);
    }
    return (workload, order) => {
      program.reset(order.length);
      buffers.order.set(order);
      buffers.cells.fill(EMPTY, 0, cellCount);
      scratch.bind(mergeIntoCells)(order.length);
      const planned = this.#planWindows(scratch, workload, groupCount, queryGroups.length);
      if (groups.length <= LARGEST_WHOLE_BLOCK || order.length === groups.length) {
        return runProgram(workload, block, order, planned);
      }
      const part = compactBlock(block, workload.outputs, order);
      runProgram(workload, part, risingIntegers(order.length), planned);
    };
  }

  #planWindows(
    scratch: Scratch<Buffers>,
    { mergedWindows }: Workload,
    groupCount: number,
    queryCount: number,
  ): Planned {
    const { answers } = scratch.buffers;
    const planned: Planned = [];
    let previous: Segments | undefined;
    for (const segments of this.#windows) {
      const { window, first, end } = segments;
      if (!mergedWindows.includes(window)) continue;
      const narrower = previous?.end === end && previous.first < end ? previous : undefined;
      if (!narrower) answers.fill(EMPTY, 0, queryCount);
      for (let segment = (narrower?.first ?? end) - 1; segment >= first; segment--) {
        scratch.bind(mergeSegment)(segment * groupCount, queryCount);
      }
      planned[window] = copyIntegers(answers, queryCount);
      previous = segments;
    }
    return planned;
  }
}

const advancePast: Loop<Buffers, (edge: number, eventCount: number, stride: number) => void> =
  ({ times, cellOf }) =>
  (edge, eventCount, stride) => {
    for (let event = 0; event < eventCount; event++)
      cellOf[event] += stride * +(times[event] >= edge);
  };

const mergeIntoCells: Loop<Buffers, (eventCount: number) => void> =
  ({ order, cellOf, cells }) =>
  (eventCount) => {
    for (let event = 0; event < eventCount; event++) {
      const cell = cellOf[order[event]];
      cells[cell] = program.merge(cells[cell], event + 1);
    }
  };

const mergeSegment: Loop<Buffers, (firstCell: number, count: number) => void> =
  ({ cells, queryGroups, answers }) =>
  (firstCell, count) => {
    for (let query = 0; query < count; query++) {
      answers[query] = program.merge(answers[query], cells[firstCell + queryGroups[query]]);
    }
  };
