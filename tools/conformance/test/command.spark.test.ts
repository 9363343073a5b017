import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { openSession } from '@featureloom/spark/internal';
import { expect, onTestFinished, test, vi } from 'vitest';
import { temporaryFolder } from '../src/index.js';

vi.setConfig({ testTimeout: 300_000 });

const COMMAND = fileURLToPath(new URL('../../../apps/cli/bin/featureloom.js', import.meta.url));
const TOKEN = 'open-sesame';

test('Ctrl-C cancels the job on the cluster, keeps the earlier output, and logs no token', async () => {
  const remote = process.env.SPARK_REMOTE!;
  const session = await openSession(remote);
  const view = `endless_${randomBytes(4).toString('hex')}`;
  await session.run(`CREATE VIEW ${view} AS SELECT id FROM range(0, 100000000000000, 1, 2)`);
  onTestFinished(() => session.run(`DROP VIEW ${view}`).then(() => session.close()));
  const folder = temporaryFolder();
  const steps = [{ aggregate: { features: { most: { agg: 'max', of: 'id' } } } }];
  const spec = { tables: { numbers: { table: view } }, steps, output: 'out.csv' };
  writeFileSync(join(folder, 'spec.json'), JSON.stringify(spec));
  writeFileSync(join(folder, 'out.csv'), 'earlier');

  const engine = ['--engine', 'spark', '--remote', `${remote}/;token=${TOKEN}`];
  const child = spawn(process.execPath, [COMMAND, 'run', 'spec.json', ...engine], { cwd: folder });
  onTestFinished(() => void child.kill());
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await vi.waitFor(() => expect(log).toContain('Running on Spark'), { timeout: 120_000 });
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(130);

  expect(log).not.toContain(TOKEN);
  expect(readdirSync(folder).sort()).toEqual(['out.csv', 'spec.json']);
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe('earlier');
  // The endless job had both executors, so this ends only if it was cancelled.
  expect(await session.rows('SELECT sum(id) FROM range(5)')).toEqual([[10n]]);
});
