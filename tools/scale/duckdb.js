// Runs a workload on the DuckDB engine under a memory limit, Parquet to Parquet.
// After a build: node tools/scale/duckdb.js [--wide] [--rows N] [--entities N] [--memory-limit SIZE]
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { DuckDbEngine } from '@featureloom/duckdb';
import { openDatabase, sqlText } from '@featureloom/io/internal';
import { WIDE, askedSql, cutoffsPlan, rangeJoinSql } from './cutoff-workloads.js';
import { FEATURES, countsOf, eventsSql, featureloomPlan } from './snapshot-workload.js';
import { flatSql, seconds } from './snapshot-workload.js';

const CHECKED_ENTITIES = 200;

const { values: options } = parseArgs({
  options: {
    wide: { type: 'boolean', default: false },
    rows: { type: 'string' },
    entities: { type: 'string', default: '100000' },
    'memory-limit': { type: 'string', default: '2GB' },
  },
});
const { wide } = options;
options.rows ??= wide ? '5000000' : '100000000';
const [rows, entities] = countsOf(options, ['rows', 'entities']);
const memoryLimit = options['memory-limit'];
const folder = mkdtempSync(join(tmpdir(), 'featureloom-scale-'));
const [input, asked, output] = ['events', 'asked', 'features'].map((name) =>
  join(folder, `${name}.parquet`),
);

/** The limit is small, so that the process's peak memory is the engine's. */
async function query(sql) {
  const database = await openDatabase({ memoryLimit: '300MB' });
  try {
    return await database.rows(sql);
  } finally {
    database.close();
  }
}

async function compute() {
  const tables = new Map([
    ['events', { kind: 'file', path: input }],
    ['asked', { kind: 'file', path: asked }],
  ]);
  const engine = await DuckDbEngine.open({ tables, memoryLimit, temporaryDirectory: folder });
  try {
    const events = await engine.schemaOf('events');
    const plan = wide
      ? cutoffsPlan(WIDE, [events, await engine.schemaOf('asked')])
      : featureloomPlan(events);
    await engine.write(plan, { kind: 'file', path: output });
  } finally {
    await engine.close();
  }
}

/** Compares the rows of some entities with one conditional aggregate per feature, and gives their number. */
async function check() {
  const isChosen = `entity % ${Math.ceil(entities / CHECKED_ENTITIES)} = 0`;
  const chosen = (path) => `(SELECT * FROM read_parquet(${sqlText(path)}) WHERE ${isChosen})`;
  const features = wide ? WIDE.filter((_, index) => index % 99 === 0) : FEATURES;
  const usual = wide
    ? rangeJoinSql(features, chosen(input), chosen(asked))
    : flatSql(chosen(input));
  const cells = features.map(({ name }) => `CAST(${name} AS DOUBLE)`).join(', ');
  const read = (table) => query(`SELECT ${cells} FROM ${table} ORDER BY ${wide ? 'id' : 'entity'}`);
  const [actual, expected] = [await read(chosen(output)), await read(`(${usual})`)];
  const wanted = expected.flat();
  const agrees = (cell, at) =>
    cell === wanted[at] || (cell !== null && Math.abs(cell - wanted[at]) <= 1e-9 * wanted[at]);
  if (actual.length === expected.length && actual.flat().every(agrees)) return actual.length;
  throw new Error('The result differs from one conditional aggregate per feature.');
}

process.once('SIGINT', () => process.exit(130));
process.once('exit', () => rmSync(folder, { recursive: true, force: true }));

await query(`COPY (${eventsSql('duckdb', rows, entities)}) TO ${sqlText(input)}`);
if (wide) await query(`COPY (${askedSql('duckdb', rows / 5, entities)}) TO ${sqlText(asked)}`);
const before = process.cpuUsage();
const elapsed = await seconds(compute);
const { user, system } = process.cpuUsage(before);
const peakBytes = process.resourceUsage().maxRSS * 1024;
const checked = await check();

const gigabytes = (bytes) => `${(bytes / 1e9).toFixed(2)} GB`;
const shape = wide
  ? `${WIDE.length} features at ${rows / 5} cutoffs`
  : `${FEATURES.length} features at a snapshot`;
console.log(`DuckDB: ${rows} events, ${entities} entities, ${shape}`);
console.log(`Input        ${gigabytes(statSync(input).size)} of Parquet`);
console.log(
  `Time         ${elapsed.toFixed(1)} s (${((user + system) / 1e6).toFixed(1)} s of CPU)`,
);
console.log(`Peak memory  ${gigabytes(peakBytes)} for the whole process, limit ${memoryLimit}`);
console.log(`Checked      ${checked} rows against one conditional aggregate per feature`);
