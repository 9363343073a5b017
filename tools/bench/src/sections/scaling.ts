import { filesOf } from '../data/table-files.js';
import { timeEntry } from '../measure/processes.js';
import { median } from '../measure/timing.js';
import { WORKLOADS } from '../workloads/catalogue.js';
import { formatRatio, formatSeconds, markdownTable } from './format.js';

const NAMES = [
  ...['snapshot', 'cutoffs', 'rolling'].flatMap((name) => [name, `${name}-hot-key`]),
  'families-hot-both',
];

/** Ten times the events, entities and cutoffs. */
export async function scaling(rows: number): Promise<string> {
  const sizes = [rows * 0.4, rows * 4];
  const lines: string[][] = [];
  for (const name of NAMES) {
    const small = await secondsAt(name, sizes[0]);
    const large = await secondsAt(name, sizes[1]);
    lines.push([name, formatSeconds(small), formatSeconds(large), formatRatio(large / small)]);
  }
  const titles = sizes.map((size) => `${size.toLocaleString('en-US')} rows`);
  return markdownTable(['Workload', ...titles, 'Growth'], lines);
}

async function secondsAt(workload: string, rows: number): Promise<number> {
  const files = await filesOf(WORKLOADS[workload](rows).tables);
  return median(timeEntry({ workload, rows, files, entrant: { kind: 'featureloom' } }).seconds);
}
