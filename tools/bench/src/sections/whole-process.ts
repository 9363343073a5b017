import { writeFileSync } from 'node:fs';
import { sqlText } from '../data/database.js';
import { benchPath, filesOf } from '../data/table-files.js';
import { FEATURELOOM, pythonScript, timeCommands } from '../measure/commands.js';
import { checkEqual } from '../measure/compare.js';
import { pythonVersionOf } from '../measure/processes.js';
import { median, type Timing } from '../measure/timing.js';
import { JOBS } from '../workloads/jobs.js';
import { formatBytes, formatRatio, formatSeconds, markdownTable } from './format.js';

const ROUNDS = 5;
const SMALL_SHARE = 25;

/** Each job from files to a Parquet file, beside Polars and DuckDB for Python, at two sizes. */
export async function wholeProcess(rows: number): Promise<string> {
  if (!pythonVersionOf('polars') || !pythonVersionOf('duckdb'))
    return 'Left out. Run "pip install polars duckdb pyarrow" for python3, or for BENCH_PYTHON.';
  const lines: string[][] = [];
  for (const size of [rows, rows / SMALL_SHARE]) {
    for (const name of Object.keys(JOBS)) lines.push(await race(name, size, 'parquet'));
    if (size === rows) lines.push(await race('snapshot', size, 'csv'));
  }
  return markdownTable(
    ['Job', 'Rows', 'Featureloom', 'Polars', 'DuckDB', 'Against the faster'],
    lines,
  );
}

async function race(name: string, rows: number, format: string): Promise<string[]> {
  const { tables, spec, keys, query } = JOBS[name](rows);
  const inputs = await filesOf(tables, format);
  const outputs = ['featureloom', 'polars', 'duckdb'].map((tool) => benchPath(`${tool}.parquet`));
  const specFile = benchPath('spec.json');
  writeFileSync(specFile, JSON.stringify({ ...spec, tables: inputs }));
  // A query may read a table twice, and text is slow enough to parse only once.
  const sources = Object.entries(inputs).map(
    ([table, path]) =>
      `CREATE ${format === 'csv' ? 'TABLE' : 'VIEW'} ${table} AS FROM ${sqlText(path)};`,
  );
  const commands = [
    [...FEATURELOOM, 'run', specFile, '--output', outputs[0], '--quiet'],
    [...pythonScript('job_polars'), name, outputs[1], ...Object.values(inputs)],
    [
      ...pythonScript('job_duckdb'),
      `${sources.join('')} COPY (${query}) TO ${sqlText(outputs[2])}`,
    ],
  ].slice(0, query ? 3 : 2);
  const [ours, ...peers] = timeCommands(commands, ROUNDS);
  for (const output of outputs.slice(1, commands.length))
    await checkEqual(outputs[0], output, keys);
  const ratio = Math.min(...peers.map(({ seconds }) => median(seconds))) / median(ours.seconds);
  const title = `\`${name}\`${format === 'csv' ? ' from CSV' : ''}`;
  const figures = [ours, peers[0], peers.at(1)].map(describe);
  return [title, rows.toLocaleString('en-US'), ...figures, formatRatio(ratio)];
}

function describe(timing: Timing | undefined): string {
  return timing
    ? `${formatSeconds(median(timing.seconds))} (${formatBytes(timing.peakBytes)})`
    : '';
}
