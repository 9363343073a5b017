import type { TimeWindow, TimeZone } from '@featureloom/core/internal';
import type { Block } from '../reduce/block.js';
import { EMPTY } from '../reduce/merge-program.js';
import type { MergeProgram } from '../reduce/merge-program.js';
import type { Workload } from '../reduce/output.js';
import type { Planned, Reducer } from '../reduce/reducer.js';
import { resolveBounds } from './bounds.js';

/** A window as the segments in `[first, end)`. */
interface Segments {
  readonly window: number;
  readonly first: number;
  readonly end: number;
}

/**
 * The way for one cutoff, which needs no sort. The windows' edges cut time into segments. Each event
 * is merged into the cell of its key and segment, and cells are merged into windows.
 */
export class CellPlanner {
  readonly #edges: Float64Array;
  /** Ordered so that a window can go on from the one before, if that has the same end. */
  readonly #windows: readonly Segments[];
  #cells = new Int32Array(0);

  constructor(windows: readonly TimeWindow[], cutoff: number, zone: TimeZone) {
    const instants = windows.map(({ start, end }) =>
      [start, end].map((bound) => resolveBounds(bound, Float64Array.of(cutoff), zone, false)[0]),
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

  /** Each event's cell. Events are all within the outermost edges. */
  cellsOf({ groups, groupCount }: Block, times: Float64Array): Int32Array {
    const cells = groups.slice();
    for (const edge of this.#edges.subarray(1, -1)) advancePast(edge, times, groupCount, cells);
    return cells;
  }

  reduce(
    reducer: Reducer,
    workload: Workload,
    block: Block,
    list: { order: Int32Array; cellOf: Int32Array; queryGroups: Int32Array },
  ): void {
    const { order, cellOf, queryGroups } = list;
    const { program } = reducer;
    const cellCount = block.groupCount * this.#edges.length;
    if (this.#cells.length !== cellCount) this.#cells = new Int32Array(cellCount);
    program.reset(order.length);
    mergeIntoCells(program, order, cellOf, this.#cells.fill(EMPTY));
    const planned: Planned = [];
    let previous: Segments | undefined;
    for (const segments of this.#windows) {
      const { window, first, end } = segments;
      if (!workload.mergedWindows.includes(window)) continue;
      const answers = (planned[window] = reducer.answersFor(window, queryGroups.length));
      const narrower = previous?.end === end && previous.first < end ? previous : undefined;
      if (narrower) answers.set(planned[narrower.window]!);
      else answers.fill(EMPTY);
      for (let segment = (narrower?.first ?? end) - 1; segment >= first; segment--) {
        mergeSegment(program, this.#cells, segment * block.groupCount, queryGroups, answers);
      }
      previous = segments;
    }
    reducer.runProgram(workload, block, order, planned);
  }
}

function advancePast(edge: number, times: Float64Array, stride: number, cells: Int32Array): void {
  for (let event = 0; event < cells.length; event++)
    cells[event] += stride & -(times[event] >= edge);
}

function mergeIntoCells(
  program: MergeProgram,
  order: Int32Array,
  cellOf: Int32Array,
  cells: Int32Array,
): void {
  for (let event = 0; event < order.length; event++) {
    const cell = cellOf[order[event]];
    cells[cell] = program.merge(cells[cell], event + 1);
  }
}

function mergeSegment(
  program: MergeProgram,
  cells: Int32Array,
  firstCell: number,
  queryGroups: Int32Array,
  answers: Int32Array,
): void {
  for (let query = 0; query < answers.length; query++) {
    answers[query] = program.merge(answers[query], cells[firstCell + queryGroups[query]]);
  }
}
