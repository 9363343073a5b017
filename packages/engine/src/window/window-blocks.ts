import { TimeZone } from '@featureloom/core/internal';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';
import type { Kernel } from '../parallel/task.js';
import { BlockLoader, localGroups } from '../reduce/block.js';
import { workloadOf } from '../reduce/output.js';
import type { Ranges } from '../reduce/ranges.js';
import { Reducer } from '../reduce/reducer.js';
import { frameRanges } from './frames.js';
import { CLOCKS } from './job.js';
import type { WindowJob } from './job.js';
import { fillOffset, fillRanking } from './positions.js';

export const windowBlocks: Kernel<WindowJob> = (job) => {
  const reducer = new Reducer();
  const workload = workloadOf(job.aggregates);
  const zone = new TimeZone(job.timeZone);
  const loader = new BlockLoader(job.inputs, zone);
  const direction = job.descending ? -1 : 1;
  return (index) => {
    const [from, to] = job.starts.subarray(index);
    if (from === to) return;
    const inputs = loader.load(from, to);
    const keys = (inputs[CLOCKS.order] = directed(inputs[CLOCKS.order], direction, Infinity));
    if (job.descending) inputs[CLOCKS.directedTime] = directed(inputs[CLOCKS.time], -1, NaN);
    const times = inputs[CLOCKS.directedTime];
    const groups = localGroups(job.codes, from, to, job.shift);
    const block = { groups, groupCount: 1 << job.shift, inputs, moments: times, offset: from };
    const sorted = sortByGroupAndTime(groups, block.groupCount, keys);
    const ranges: Ranges[] = [];
    const rangesOf = (frame: number): Ranges =>
      (ranges[frame] ??= frameRanges(job.frames[frame], sorted, { times, direction, zone }));
    reducer.reduceRanges(workload, block, sorted.order, rangesOf);
    for (const { values, rows, target } of job.offsets) {
      fillOffset(sorted, inputs[values], rows, target.subarray(from));
    }
    for (const { ranking, target } of job.rankings) {
      fillRanking(sorted, keys, ranking, target.subarray(from));
    }
  };
};

function directed(values: Float64Array, direction: number, forNull: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    result[row] = value === value ? direction * value : forNull;
  }
  return result;
}
