import { allocateIntegers, risingIntegers } from '../columns/allocate.js';
import { withPool } from '../loops/pool.js';
import type { Block, BlockLoader } from '../reduce/block.js';
import type { Workload } from '../reduce/output.js';
import { reduceRanges } from '../reduce/reduce-ranges.js';
import { RunningCells } from '../reduce/running-cells.js';
import { BATCH_EVENTS } from '../sizes.js';
import { timesOf, type AggregateJob } from './job.js';
import { splitEvents } from './split-events.js';
import type { WindowRanges } from './window-ranges.js';

export interface CrowdedBlock extends Omit<Block, 'groups' | 'inputs'> {
  /** The job's events in `[from, to)` are the block's. */
  readonly from: number;
  readonly to: number;
  readonly ranges: WindowRanges;
}

/**
 * The way for a block with far more events than queries, as with a hot key or few keys. Events are
 * merged into stretches of time in batches that fit in cache, unsorted. Windows slide over those.
 */
export function reduceCrowded(
  job: AggregateJob,
  workloads: readonly (readonly Workload[])[],
  { from, to, ranges, ...queries }: CrowdedBlock,
  loader: BlockLoader,
): void {
  const stretches = ranges.stretches();
  const { length } = stretches.groups;
  const cells = workloads.map((slots) => slots.map((slot) => new RunningCells(slot, length)));
  const latest = allocateIntegers(length);
  const addBatch = (first: number, end: number): void => {
    const groups = job.events.groups.subarray(first, end);
    const inputs = loader.load(first, end);
    const batch = { inputs, latest, cellOf: stretches.locate(groups, timesOf(job, inputs)) };
    const order = risingIntegers(groups.length);
    job.splits.forEach((split, position) =>
      splitEvents(split, order, first).forEach((events, slot) =>
        withPool(() => cells[position][slot].add(batch, events)),
      ),
    );
  };
  for (let first = from; first < to; first += BATCH_EVENTS) {
    withPool(() => addBatch(first, Math.min(to, first + BATCH_EVENTS)));
  }
  const order = risingIntegers(length);
  for (const { workload, inputs } of cells.flat().map((slot) => slot.asEvents())) {
    const block = { ...queries, groups: stretches.groups, inputs };
    withPool(() =>
      reduceRanges(workload, block, order, ranges.over(block, order, stretches.beginnings)),
    );
  }
}
