import { writeFileSync } from 'node:fs';
import { benchPath, filesOf } from '../data/table-files.js';
import { FEATURELOOM, pythonScript, timeCommands } from '../measure/commands.js';
import { checkEqual } from '../measure/compare.js';
import { pythonVersionOf } from '../measure/processes.js';
import { median } from '../measure/timing.js';
import { STEP_JOBS } from '../workloads/steps.js';
import { formatRatio, formatSeconds, markdownTable } from './format.js';

const ROUNDS = 3;

/** Each step from files to a Parquet file, beside Polars for Python, and on a tenth of the rows. */
export async function steps(rows: number): Promise<string> {
  if (!pythonVersionOf('polars'))
    return 'Left out. Run "pip install polars" for python3, or for BENCH_PYTHON.';
  const lines: string[][] = [];
  for (const name of Object.keys(STEP_JOBS)) {
    const [small] = await race(name, rows / 10);
    const [ours, theirs] = await race(name, rows);
    const seconds = [ours, theirs].map(formatSeconds);
    lines.push([`\`${name}\``, ...seconds, formatRatio(theirs / ours), formatRatio(ours / small)]);
    console.error(lines.at(-1)!.join(' | '));
  }
  return markdownTable(['Step', 'Featureloom', 'Polars', 'Against Polars', 'Growth'], lines);
}

async function race(name: string, rows: number): Promise<number[]> {
  const { tables, spec, keys } = STEP_JOBS[name](rows);
  const inputs = await filesOf(tables);
  const [specFile, ours, theirs] = ['spec.json', 'ours.parquet', 'theirs.parquet'].map((file) =>
    benchPath(file),
  );
  writeFileSync(specFile, JSON.stringify({ ...spec, tables: inputs }));
  const commands = [
    [...FEATURELOOM, 'run', specFile, '--output', ours, '--quiet'],
    [...pythonScript('step_polars'), name, theirs, ...Object.values(inputs)],
  ];
  const timings = timeCommands(commands, ROUNDS);
  await checkEqual(ours, theirs, keys);
  return timings.map(({ seconds }) => median(seconds));
}
