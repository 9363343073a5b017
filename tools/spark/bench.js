// Times Featureloom's SQL beside one conditional aggregate per feature, Parquet to Parquet, on one
// Spark. After a build: node tools/spark/bench.js [--cutoffs] [--rows N] [--entities N] [--runs N]
// It starts a server of its own, unless given --remote sc://HOST:PORT and --folder URL.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { SparkEngine } from '@featureloom/spark';
import { openSession } from '@featureloom/spark/internal';
import { TOTALS, askedSql, cutoffsPlan, rangeJoinSql } from '../scale/cutoff-workloads.js';
import { FEATURES, countsOf, eventsSql, featureloomPlan } from '../scale/snapshot-workload.js';
import { flatSql, seconds } from '../scale/snapshot-workload.js';
import { SPARK_FOLDER } from './install.js';
import { startServer, stopServer } from './server.js';

const SERVER_NAME = 'bench-server';

const { values: options } = parseArgs({
  options: {
    cutoffs: { type: 'boolean', default: false },
    rows: { type: 'string', default: '5000000' },
    entities: { type: 'string', default: '100000' },
    runs: { type: 'string', default: '3' },
    remote: { type: 'string' },
    folder: { type: 'string', default: pathToFileURL(join(SPARK_FOLDER, 'bench')).href },
  },
});
const [rows, entities, runs] = countsOf(options, ['rows', 'entities', 'runs']);
const folder = `${options.folder}/${randomUUID()}`;
const [features, key] = options.cutoffs ? [TOTALS, 'id'] : [FEATURES, 'entity'];
const parquet = (name) => `parquet.\`${folder}/${name}\``;

function save(session, text, name) {
  const input = { sql: { text } };
  const write = { input, format: 'parquet', path: `${folder}/${name}`, mode: 'create' };
  return session.command({ write });
}

function median(values) {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The number of rows whose features differ, or that only one result has. */
async function countDisagreements(session, left, right) {
  const cells = (name) =>
    `(SELECT ${key}, array(${features.map((feature) => feature.name).join(', ')}) AS cells FROM ${parquet(name)})`;
  const isClose = 'x <=> y OR abs(x - y) <= 1e-9 * abs(y)';
  const [[count]] = await session.rows(`SELECT count(*)
    FROM ${cells(left)} AS a FULL JOIN ${cells(right)} AS b USING (${key})
    WHERE forall(zip_with(a.cells, b.cells, (x, y) -> ${isClose}), same -> same) IS NOT TRUE`);
  return Number(count);
}

async function compare(session, engine) {
  await save(session, eventsSql('spark', rows, entities), 'events');
  if (options.cutoffs) await save(session, askedSql('spark', rows / 10, entities), 'asked');
  const events = await engine.schemaOf('events');
  const [plan, usual] = options.cutoffs
    ? [
        cutoffsPlan(TOTALS, [events, await engine.schemaOf('asked')]),
        rangeJoinSql(TOTALS, parquet('events'), parquet('asked')),
      ]
    : [featureloomPlan(events), flatSql(parquet('events'))];
  const times = { featureloom: [], flat: [] };
  // Run 0 warms up the JVM and is not counted. The two take turns, so that both meet the same load.
  for (let run = 0; run <= runs; run++) {
    const ours = await seconds(() =>
      engine.write(plan, { kind: 'file', path: `${folder}/ours${run}` }),
    );
    const flat = await seconds(() => save(session, usual, `flat${run}`));
    console.error(`run ${run}: Featureloom ${ours.toFixed(1)} s, flat ${flat.toFixed(1)} s`);
    if (run === 0) continue;
    times.featureloom.push(ours);
    times.flat.push(flat);
  }
  const disagreements = await countDisagreements(session, 'ours0', 'flat0');
  if (disagreements > 0) throw new Error(`The results differ for ${disagreements} rows.`);

  const [ours, flat] = [median(times.featureloom), median(times.flat)];
  console.log(`Spark: ${rows} events, ${entities} entities, ${features.length} features`);
  console.log(`Featureloom                             ${ours.toFixed(1)} s`);
  console.log(
    `${(options.cutoffs ? 'A range join' : 'One conditional aggregate per feature').padEnd(40)}${flat.toFixed(1)} s`,
  );
  console.log(`Ratio ${(flat / ours).toFixed(2)}× (medians of ${runs} runs; the results agree)`);
}

async function measure(remote) {
  const session = await openSession(remote);
  await session.configure({
    'spark.sql.session.timeZone': 'UTC',
    'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MICROS',
  });
  const tables = new Map(
    ['events', 'asked'].map((name) => [name, { kind: 'file', path: `${folder}/${name}` }]),
  );
  const engine = await SparkEngine.open({ remote, tables });
  try {
    await compare(session, engine);
  } finally {
    await session.emptyFolder(folder);
    await Promise.all([engine.close(), session.close()]);
  }
}

if (options.remote) {
  await measure(options.remote);
} else {
  process.once('SIGINT', () => stopServer(SERVER_NAME).then(() => process.exit(130)));
  try {
    await measure((await startServer({ name: SERVER_NAME })).address);
  } finally {
    await stopServer(SERVER_NAME);
  }
}
