import { randomBytes } from 'node:crypto';
import { openSession } from '@featureloom/spark/internal';
import { expect, onTestFinished, test } from 'vitest';
import { parseJobOptions, runJob } from '../../src/node/index.js';
import { warningLog, workIn } from './projects.js';
import { COLUMNS, EXPECTED, ROWS, TEAMS, sampleWords } from './sample-job.js';

const remote = process.env.SPARK_REMOTE!;

async function database() {
  const name = `job_${randomBytes(4).toString('hex')}`;
  const session = await openSession(remote);
  onTestFinished(async () => {
    await session.run(`DROP DATABASE IF EXISTS ${name} CASCADE`);
    await session.close();
  }, 120_000);
  const values = ROWS.map((row) => `(${JSON.stringify(row).slice(1, -1)})`);
  await session.run(`CREATE DATABASE ${name}`);
  await session.run(
    `CREATE TABLE ${name}.all_tp_wfn_data_extract USING parquet PARTITIONED BY (l2_code)
     AS SELECT * FROM VALUES ${values} AS staff(${COLUMNS})`,
  );
  const people = async (table: string) =>
    (await session.rows(`SELECT person, team_count, pay FROM ${name}.${table} ORDER BY 1`)).map(
      (row) => row.map(Number),
    );
  return { name, session, people };
}

test('the sample options run a partitioned job on the catalog', { timeout: 300_000 }, async () => {
  const { name, session, people } = await database();
  const { warnings, onWarning } = warningLog();
  // The sample's 1600 parts would be thousands of tasks for six rows, so a later -s lowers them.
  const job = parseJobOptions([...sampleWords(name), '-s', '4']);
  const { manifest } = await runJob(TEAMS, job, { engine: { name: 'spark', remote }, onWarning });
  expect(await people('tp_wfn_processed_dataset')).toEqual(EXPECTED);
  expect((await session.rows(`SHOW PARTITIONS ${name}.tp_wfn_processed_dataset`)).flat()).toEqual([
    'source_system=ev5/l2_code=22',
    'source_system=wfn/l2_code=11',
    'source_system=wfn/l2_code=21',
  ]);
  expect(warnings.map(({ message }) => message.split(' ')[0])).toEqual(['--enable-tungsten']);
  expect(manifest.engine).toMatchObject({
    applicationName: job.applicationName,
    shufflePartitions: 4,
    repartition: true,
  });
});

test('a job saves text, by way of checkpoints', { timeout: 300_000 }, async () => {
  const { name, session, people } = await database();
  const folder = `file://${workIn()}/checkpoints`;
  const tasks = new Set<string>();
  const words = [...sampleWords(name), '-s', '2', '-s', 'text', '-r', folder];
  await runJob(TEAMS, parseJobOptions(words), {
    engine: { name: 'spark', remote },
    onProgress: ({ task }) => tasks.add(task),
    onWarning: () => undefined,
  });
  expect(await people('tp_wfn_processed_dataset')).toEqual(EXPECTED);
  const details = await session.rows(`DESCRIBE EXTENDED ${name}.tp_wfn_processed_dataset`);
  expect(details.find(([key]) => key === 'Provider')![1]).toBe('csv');
  expect(tasks).toContain('Saving a checkpoint');
});
