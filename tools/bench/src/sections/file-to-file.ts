import { writeFileSync } from 'node:fs';
import { openDatabase, sqlText } from '../data/database.js';
import { benchPath, fileOf } from '../data/table-files.js';
import { FEATURELOOM, timePrograms } from '../measure/commands.js';
import { checkEqual } from '../measure/compare.js';
import { builtFile } from '../measure/processes.js';
import { median, repeat, secondsOf } from '../measure/timing.js';
import type { Timing } from '../measure/timing.js';
import { WORKLOADS } from '../workloads/catalogue.js';
import type { Peer, Workload } from '../workloads/workload.js';
import { formatBytes, formatRatio, formatSeconds, markdownTable } from './format.js';

const ROUNDS = 5;
const USED_COLUMNS = 'entity, time, category, amount, quantity';

/** The `snapshot` workload as whole processes, each of which writes Parquet. */
export async function fileToFile(rows: number): Promise<string> {
  const workload = WORKLOADS.snapshot(rows);
  const lines = [await race(workload, 'parquet'), await race(workload, 'csv')];
  const header = ['Input', 'Featureloom', '--engine duckdb', 'Floor', 'DuckDB two-level', 'Ratio'];
  return markdownTable(header, lines);
}

async function race({ tables, spec, keys, peers }: Workload, format: string): Promise<string[]> {
  const input = await fileOf(tables.events, format);
  const [ourFile, theirFile] = [benchPath('ours.parquet'), benchPath('theirs.parquet')];
  const specFile = benchPath('spec.json');
  writeFileSync(specFile, JSON.stringify({ ...spec, tables: { events: input } }));
  const { query } = peers['DuckDB two-level'] as Extract<Peer, { tool: 'duckdb' }>;
  // The query reads the events twice, and text is slow enough to parse only once.
  const source = `CREATE ${format === 'csv' ? 'TABLE' : 'VIEW'} events AS
    SELECT ${USED_COLUMNS} FROM ${sqlText(input)}`;
  const sqlFile = benchPath('peer.sql');
  writeFileSync(sqlFile, `${source}; COPY (${query}) TO ${sqlText(theirFile)}`);
  const peer = [builtFile('measure/run-sql.js'), sqlFile];
  const command = [FEATURELOOM, 'run', specFile, '--output', ourFile, '--quiet'];
  const [theirs, ours] = await timePrograms([peer, command], ROUNDS);
  await checkEqual(ourFile, theirFile, keys);
  const [onDuckdb] = await timePrograms([[...command, '--engine', 'duckdb']], 1);
  await checkEqual(ourFile, theirFile, keys);
  const floor = formatSeconds(await floorSeconds(input, ourFile, theirFile));
  const ratio = formatRatio(median(theirs.seconds) / median(ours.seconds));
  return [format, describe(ours), describe(onDuckdb), floor, describe(theirs), ratio];
}

function describe({ seconds, peakBytes }: Timing): string {
  return `${formatSeconds(median(seconds))} (${formatBytes(peakBytes)})`;
}

/** A running DuckDB reads the input, and writes a result that it already holds. */
async function floorSeconds(input: string, result: string, output: string): Promise<number> {
  const connection = await openDatabase();
  await connection.run(`CREATE TABLE result AS FROM ${sqlText(result)}`);
  const work = `CREATE OR REPLACE TABLE events AS SELECT ${USED_COLUMNS} FROM ${sqlText(input)};
    COPY result TO ${sqlText(output)}`;
  const seconds = await repeat(() => secondsOf(() => connection.run(work)));
  connection.closeSync();
  return median(seconds);
}
