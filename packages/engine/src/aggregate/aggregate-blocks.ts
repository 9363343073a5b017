import { TimeZone } from '@featureloom/core/internal';
import { bucketByCode } from '../keys/buckets.js';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';
import type { Kernel } from '../parallel/task.js';
import { BlockLoader, localGroups } from '../reduce/block.js';
import type { Block } from '../reduce/block.js';
import { workloadOf } from '../reduce/output.js';
import type { Workload } from '../reduce/output.js';
import { Reducer } from '../reduce/reducer.js';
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
      groups: localGroups(job.events.codes, from, to, job.shift),
      groupCount: 1 << job.shift,
      inputs: inputs.load(from, to),
      moments: cutoffs.load(offset, end)[0],
      offset,
    };
    const method = methodOf(block, localGroups(job.queries.codes, offset, end, job.shift));
    job.splits.forEach((split, position) => {
      const lists = splitEvents(split, method.order, from);
      workloads[position].forEach((workload, slot) => method.reduce(workload, lists[slot]));
    });
  };
};

function byCells(job: AggregateJob, cutoff: number, zone: TimeZone): MethodOfBlock {
  const reducer = new Reducer();
  const planner = new CellPlanner(job.windows, cutoff, zone);
  return (block, queryGroups) => {
    const cellOf = planner.cellsOf(block, block.inputs[job.time]);
    const all = new Int32Array(cellOf.length);
    for (let event = 0; event < all.length; event++) all[event] = event;
    return {
      order: all,
      reduce: (workload, order) =>
        planner.reduce(reducer, workload, block, { order, cellOf, queryGroups }),
    };
  };
}

function byRanges(job: AggregateJob, zone: TimeZone): MethodOfBlock {
  const reducer = new Reducer();
  const edges = edgesOf(job);
  return (block, queryGroups) => {
    // Without a cutoff, every event counts whatever its time, and times may be null.
    const hasCutoff = !Number.isNaN(job.cutoffs);
    const times = hasCutoff ? block.inputs[job.time] : new Float64Array(block.groups.length);
    const ranges = new WindowRanges(job, edges, block, queryGroups, zone);
    return {
      order: sortByGroupAndTime(block.groups, block.groupCount, times).order,
      reduce: (workload, order) =>
        reducer.reduceRanges(workload, block, order, ranges.over(order, times)),
    };
  };
}

/** The events of each slot, in the given order. `from` is the block's start. */
function splitEvents({ slotting, slots }: Split, order: Int32Array, from: number): Int32Array[] {
  if (!slotting) return [order];
  const { codes, slotOfCode } = slotting;
  const slotOf = new Int32Array(order.length);
  for (let event = 0; event < slotOf.length; event++) {
    slotOf[event] = slotOfCode[codes[from + event] + 1];
  }
  const { order: sorted, starts } = bucketByCode(slotOf, slots.length, order);
  return slots.map((_, slot) => sorted.subarray(starts[slot], starts[slot + 1]));
}
