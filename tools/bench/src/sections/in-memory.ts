import { rmSync } from 'node:fs';
import { benchPath, filesOf } from '../data/table-files.js';
import type { Entrant } from '../measure/child.js';
import { checkEqual } from '../measure/compare.js';
import { pythonVersionOf, timeEntry, timePython } from '../measure/processes.js';
import { allowedBytes, sizesOf } from '../measure/sizes.js';
import { median } from '../measure/timing.js';
import type { Timing } from '../measure/timing.js';
import { WORKLOADS } from '../workloads/catalogue.js';
import { formatBytes, formatRatio, formatSeconds, markdownTable } from './format.js';

const HEADER = [
  ...['Workload', 'Featureloom', 'First run', 'One thread', 'Floor', 'Peak memory (allowed)'],
  ...['Peers (peak memory)', 'Against the fastest'],
];

export async function inMemory(names: readonly string[], rows: number): Promise<string> {
  const lines: string[][] = [];
  for (const name of names) {
    lines.push(await race(name, rows));
    console.error(lines.at(-1)!.join(' | '));
  }
  return markdownTable(HEADER, lines);
}

async function race(name: string, rows: number): Promise<string[]> {
  const { tables, keys, peers } = WORKLOADS[name](rows);
  const files = await filesOf(tables);
  const [ourFile, theirFile] = [benchPath('ours.parquet'), benchPath('theirs.parquet')];
  const time = (entrant: Entrant, output?: string): Timing =>
    timeEntry({ workload: name, rows, files, entrant, output });
  const ours = time({ kind: 'featureloom' }, ourFile);
  const alone = time({ kind: 'featureloom', threads: 1 });
  const sizes = await sizesOf(files, ourFile);
  const floor = time({ kind: 'floor', ...sizes });
  const results: { text: string; seconds?: number }[] = [];
  for (const [peerName, peer] of Object.entries(peers)) {
    if (peer.tool === 'python' && !pythonVersionOf(peer.package)) {
      results.push({ text: `${peerName} is not installed` });
      continue;
    }
    rmSync(theirFile, { force: true });
    const timing =
      peer.tool === 'python'
        ? timePython(peer.package, files.events, theirFile)
        : time({ kind: 'peer', name: peerName }, theirFile);
    await checkEqual(ourFile, theirFile, keys);
    const seconds = median(timing.seconds);
    const text = `${peerName} ${formatSeconds(seconds)} (${formatBytes(timing.peakBytes)})`;
    results.push({ text, seconds });
  }
  const fastest = Math.min(...results.map(({ seconds }) => seconds ?? Infinity));
  return [
    name,
    ...[ours.seconds, ours.seconds.slice(0, 1), alone.seconds, floor.seconds].map((seconds) =>
      formatSeconds(median(seconds)),
    ),
    `${formatBytes(ours.peakBytes)} (${formatBytes(allowedBytes(sizes, ours.inputBytes))})`,
    results.map(({ text }) => text).join(', '),
    fastest < Infinity ? formatRatio(fastest / median(ours.seconds)) : '',
  ];
}
