import { TimeZone } from '@featureloom/core/internal';
import { allocateFloats, allocateIntegers, risingIntegers, withPool } from '../columns/allocate.js';
import { bucketByCode } from '../keys/buckets.js';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';
import type { Kernel } from '../parallel/task.js';
import { BlockLoader } from '../reduce/block.js';
import type { Block } from '../reduce/block.js';
import { MergeProgram } from '../reduce/merge-program.js';
import { workloadOf } from '../reduce/output.js';
import type { Workload } from '../reduce/output.js';
import { reduceSorted } from '../reduce/tiles.js';
import { CellPlanner } from './cells.js';
import type { AggregateJob, Split } from './job.js';
import { WindowRanges, edgesOf } from './window-ranges.js';

/** How a block is computed: its events in the order that is needed, and the work on a list of them. */
interface Method {
  readonly order: Int32Array;
  reduce(workload: Workload, order: Int32Array): void;
}

type MethodOfBlock = (block: Block, queryGroups: Int32Array) => Method;

export const aggregateBlocks: Kernel<AggregateJob> = (job) => {
  const workloads = job.splits.map(({ slots }) => slots.map(workloadOf));
  const zone = new TimeZone(job.timeZone);
  const inputs = new BlockLoader(job.inputs, zone);
  const cutoffs = new BlockLoader([job.cutoffs], zone);
  const canUseCells = workloads.flat().every(({ holistic }) => holistic.length === 0);
  const methodOf =
    typeof job.cutoffs === 'number' && canUseCells
      ? byCells(job, job.cutoffs, zone)
      : byRanges(job, zone);
  return (index) => {
    const [from, to] = job.events.starts.subarray(index);
    const [offset, end] = job.queries.starts.subarray(index);
    if (offset === end) return;
    const block: Block = {
      groups: job.events.groups.subarray(from, to),
      groupCount: 1 << job.shift,
      inputs: inputs.load(from, to),
      moments: cutoffs.load(offset, end)[0],
      offset,
    };
    const method = methodOf(block, job.queries.groups.subarray(offset, end));
    job.splits.forEach((split, position) => {
      const lists = splitEvents(split, method.order, from);
      workloads[position].forEach((workload, slot) =>
        withPool(() => method.reduce(workload, lists[slot])),
      );
    });
  };
};

function byCells(job: AggregateJob, cutoff: number, zone: TimeZone): MethodOfBlock {
  const planner = new CellPlanner(job.windows, cutoff, zone);
  return (block, queryGroups) => ({
    order: risingIntegers(block.groups.length),
    reduce: planner.open(block, block.inputs[job.time], queryGroups),
  });
}

function byRanges(job: AggregateJob, zone: TimeZone): MethodOfBlock {
  const program = new MergeProgram();
  const edges = edgesOf(job);
  return (block, queryGroups) => {
    // Without a cutoff, every event counts whatever its time, and times may be null.
    const hasCutoff = !Number.isNaN(job.cutoffs);
    const times = hasCutoff ? block.inputs[job.time] : allocateFloats(block.groups.length);
    const ranges = new WindowRanges(job, edges, block, queryGroups, zone);
    return {
      order: sortByGroupAndTime(block.groups, block.groupCount, times).order,
      reduce: (workload, order) =>
        reduceSorted(program, workload, block, order, ranges.over(order, times)),
    };
  };
}

/** The events of each slot, in the given order. `from` is the block's start. */
function splitEvents({ slotting, slots }: Split, order: Int32Array, from: number): Int32Array[] {
  if (!slotting) return [order];
  const { codes, slotOfCode } = slotting;
  const slotOf = allocateIntegers(order.length);
  for (let event = 0; event < slotOf.length; event++) {
    slotOf[event] = slotOfCode[codes[from + event] + 1];
  }
  const { order: sorted, starts } = bucketByCode(slotOf, slots.length, order);
  return slots.map((_, slot) => sorted.subarray(starts[slot], starts[slot + 1]));
}
