import { AGGREGATES } from '@featureloom/core/internal';
import { roomForIntegers } from '../columns/allocate.js';
import { withPool } from '../loops/pool.js';
import type { Block } from './block.js';
import { gatherFloats, gatherIntegers } from './gather.js';
import { HOLISTIC_AGGREGATES } from './holistic-aggregates.js';
import { keep, type KeptResults } from './kept-results.js';
import { MergeProgram } from './merge-program.js';
import { MULTISETS, rankValues, slide, type Ranks } from './multiset.js';
import type { Workload } from './output.js';
import { planRevealed } from './plan-revealed.js';
import { planSliding } from './plan-sliding.js';
import type { Ranges } from './ranges.js';
import { reducePlain } from './reduce-plain.js';
import { runProgram, type Planned } from './run-program.js';

/** Past this, a program runs before the next window is planned, so that its states stay in cache. */
const MOST_PENDING_STEPS = 1 << 15;

/** Computes a workload over sorted events, all at once. */
export function reduceRanges(
  workload: Workload,
  block: Block,
  order: Int32Array,
  rangesOf: (window: number) => Ranges,
): void {
  const pending = workload.mergedWindows.map((window) => ({ window, ranges: rangesOf(window) }));
  while (pending.length > 0) {
    withPool(() => runProgram(workload, block, order, planSome(pending, order.length)));
  }
  slideHolistic(workload, block, order, rangesOf);
  reducePlain(workload.plain, block, order, rangesOf);
}

/** Plans the first windows, and takes them off the list. */
function planSome(
  pending: { window: number; ranges: Ranges }[],
  eventCount: number,
): { program: MergeProgram; planned: Planned } {
  const queryCount = pending[0].ranges.queries.length;
  const program = new MergeProgram(
    eventCount,
    MOST_PENDING_STEPS + 3 * (eventCount + 1) + queryCount,
  );
  const planned: Planned = [];
  let previous: (Ranges & { answers: Int32Array }) | undefined;
  while (pending.length > 0 && program.stepCount < MOST_PENDING_STEPS) {
    const { window, ranges } = pending.shift()!;
    const answers = (planned[window] = roomForIntegers(queryCount));
    if (ranges.reveal) planRevealed(program, ranges, ranges.reveal, answers);
    else planSliding(program, ranges, answers, previous?.to === ranges.to ? previous : undefined);
    previous = { ...ranges, answers };
  }
  return { program, planned };
}

function slideHolistic(
  { holistic }: Workload,
  block: Block,
  order: Int32Array,
  rangesOf: (window: number) => Ranges,
): void {
  const sorted: Float64Array[] = [];
  const ranked = new Map<string, Ranks>();
  let groups: Int32Array | undefined;
  for (const {
    aggregate: name,
    values: input,
    window,
    minRows,
    settings,
    kept,
    target,
  } of holistic) {
    const aggregate = HOLISTIC_AGGREGATES[name];
    const values = (sorted[input] ??= gatherFloats(block.inputs[input], order));
    const ranges = rangesOf(window);
    const kind = aggregate.multisetFor(ranges);
    const ties = MULTISETS[kind];
    if (ties && !ranked.has(ties + input)) {
      groups ??= gatherIntegers(block.groups, order);
      ranked.set(ties + input, rankValues(values, groups, block.groupCount, ties));
    }
    const ranks = ties && ranked.get(ties + input);
    const leastCount = Math.max(minRows, AGGREGATES[name].isZeroOverNothing ? 0 : 1);
    const p = name === 'percentile' ? settings.p : 0.5;
    const width = kept ? Math.max(1, Math.min(settings.n, ranks!.valueOf.length)) : 1;
    withPool(() => {
      const results = slide({
        kind,
        reading: aggregate.reading,
        values,
        ranks,
        ranges,
        leastCount,
        p,
        width,
      });
      target.set(kept ? keepLists(results, width, kept) : results, block.offset);
    });
  }
}

/** Moves each result of `width` numbers to a list, and gives where those are. */
function keepLists(results: Float64Array, width: number, kept: KeptResults): Float64Array {
  return new Float64Array(results.length / width).map((_, query) => {
    const list: number[] = [];
    for (let at = query * width; list.length < width && !Number.isNaN(results[at]); at++)
      list.push(results[at]);
    return list.length > 0 ? keep(kept, list) : NaN;
  });
}
