import type { TimeWindow, TimeZone } from '@featureloom/core/internal';
import { allocateIntegers, copyIntegers, risingIntegers } from '../columns/allocate.js';
import { loop } from '../loops/call-loop.js';
import { compactBlock, type Block } from '../reduce/block.js';
import { gatherIntegers } from '../reduce/gather.js';
import { MergeProgram } from '../reduce/merge-program.js';
import type { Workload } from '../reduce/output.js';
import { runProgram, type Planned } from '../reduce/run-program.js';
import { mergeIntoCells } from '../reduce/running-cells.js';
import { LARGEST_WHOLE_BLOCK } from '../sizes.js';
import { resolveBounds } from './bounds.js';

/** A window as the segments in `[first, end)`. */
interface Segments {
  readonly window: number;
  readonly first: number;
  readonly end: number;
}

const advancePast = loop<[Int32Array, Float64Array, number, number, number]>('advancePast', 1);
const mergeCells = loop<[Int32Array, Int32Array, Int32Array, Int32Array, number, number, number]>(
  'mergeCells',
  2,
);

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
    const cellOf = copyIntegers(groups);
    // Events are all within the outermost edges.
    for (const edge of this.#edges.subarray(1, -1)) {
      advancePast(cellOf, times, groups.length, edge, groupCount);
    }
    return (workload, order) => {
      const isWhole = groups.length <= LARGEST_WHOLE_BLOCK || order.length === groups.length;
      const part = isWhole ? block : compactBlock(block, workload.outputs, order);
      const events = isWhole ? order : risingIntegers(order.length);
      const cells = allocateIntegers(groupCount * this.#edges.length);
      const program = new MergeProgram(order.length, order.length + cells.length);
      mergeIntoCells(program, cells, isWhole ? cellOf : gatherIntegers(cellOf, order), events);
      const planned = this.#planWindows(program, workload, cells, queryGroups);
      runProgram(workload, part, events, { program, planned });
    };
  }

  /** `cells` has the state of each segment and key. */
  #planWindows(
    program: MergeProgram,
    { mergedWindows }: Workload,
    cells: Int32Array,
    queryGroups: Int32Array,
  ): Planned {
    const groupCount = cells.length / this.#edges.length;
    const { length } = queryGroups;
    const planned: Planned = [];
    let previous: Segments | undefined;
    for (const segments of this.#windows) {
      const { window, first, end } = segments;
      if (!mergedWindows.includes(window)) continue;
      const narrower = previous?.end === end && previous.first < end ? previous : undefined;
      const answers = narrower ? copyIntegers(planned[narrower.window]!) : allocateIntegers(length);
      for (let segment = (narrower?.first ?? end) - 1; segment >= first; segment--) {
        program.reserve(length);
        const own = cells.subarray(segment * groupCount, (segment + 1) * groupCount);
        const { operands, firstMerged, stateCount } = program;
        program.stateCount = mergeCells(
          operands,
          answers,
          own,
          queryGroups,
          length,
          firstMerged,
          stateCount,
        );
      }
      planned[window] = answers;
      previous = segments;
    }
    return planned;
  }
}
