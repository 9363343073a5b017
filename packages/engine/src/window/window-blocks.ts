import { TimeZone } from '@featureloom/core/internal';
import { sortSlices } from '../keys/sort-slices.js';
import { largestFirst, slicesOf, type Kernel } from '../parallel/blocked-rows.js';
import { BlockLoader, loadIntegers } from '../reduce/block.js';
import { shifted } from '../reduce/gather.js';
import { workloadOf } from '../reduce/output.js';
import type { Ranges } from '../reduce/ranges.js';
import { reduceSorted } from '../reduce/tiles.js';
import { frameRanges } from './frames.js';
import { CLOCKS, type WindowJob } from './job.js';
import { fillOffset, fillRanking } from './positions.js';
import { Timeline } from './timeline.js';

export const windowBlocks: Kernel<WindowJob> = (job) => {
  const workload = workloadOf(job.aggregates);
  const zone = new TimeZone(job.timeZone);
  const loader = new BlockLoader(job.inputs, zone);
  const direction = job.descending ? -1 : 1;
  const blocks = largestFirst(job.rows);
  return (piece) => {
    const index = blocks[piece];
    const [from, to] = job.rows.starts.subarray(index);
    if (from === to) return;
    const inputs = loader.load(from, to);
    const keys = (inputs[CLOCKS.order] = shifted(inputs[CLOCKS.order], { factor: direction }));
    if (job.descending)
      inputs[CLOCKS.directedTime] = shifted(inputs[CLOCKS.time], { factor: -1, forNull: NaN });
    const times = inputs[CLOCKS.directedTime];
    const groups = loadIntegers(job.rows.groups.subarray(from, to));
    const block = { groups, groupCount: 1 << job.shift, inputs, moments: times, offset: from };
    const sorted = sortSlices(groups, block.groupCount, keys, slicesOf(job.rows, index));
    const timeline = new Timeline(sorted, times, direction, zone);
    const ranges: Ranges[] = [];
    const rangesOf = (frame: number): Ranges =>
      (ranges[frame] ??= frameRanges(job.frames[frame], sorted, timeline));
    reduceSorted(workload, block, sorted.order, rangesOf);
    for (const { values, distance, target } of job.offsets) {
      if (typeof distance === 'number')
        fillOffset(sorted, inputs[values], distance, target.subarray(from));
      else timeline.fillOffset(inputs[values], distance, target.subarray(from));
    }
    for (const { gap, target } of job.sessions) timeline.fillSessions(gap, target.subarray(from));
    for (const { ranking, target } of job.rankings) {
      fillRanking(sorted, keys, ranking, target.subarray(from));
    }
  };
};
