import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { run } from '../src/run.js';
import { write } from './scratch.js';

export const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];
export const INSTALL_MILLISECONDS = 900_000;

/** Enough for the engine to share the work among threads. */
const ROWS = 300_000;

const SPEC = `
version: 1
tables: { sales: sales.csv }
steps:
  - aggregate:
      by: [customer]
      features: { spend: { agg: sum, of: amount } }
`;

/** Keeps the process alive until a worker thread has replied, however quick the main one is. */
const WATCH_WORKERS = `
process.on('worker', (worker) => {
  const alive = setTimeout(() => {}, 30_000);
  worker.once('message', () => (console.log('A worker replied'), clearTimeout(alive)));
});
`;

/** Tests the parts of the command that load a file, a thread or a package of their own. */
export function itRunsTheCommand(project) {
  const command = join(project, 'node_modules/.bin/featureloom');
  const featureloom = (line) => run(command, line.split(' '), project);
  const read = (name) => readFileSync(join(project, name), 'utf8');

  beforeAll(() => {
    write(join(project, 'sales.csv'), `customer,amount\n${'ana,1\nbo,3\n'.repeat(ROWS / 2)}`);
    write(join(project, 'spec.yaml'), SPEC);
  });

  it.each(['memory', 'duckdb'])('the command runs a spec on the %s engine', async (engine) => {
    await featureloom(`run spec.yaml --engine ${engine} -o ${engine}.csv --report ${engine}.html`);
    expect(read(`${engine}.csv`)).toBe('customer,spend\nana,150000\nbo,450000\n');
    expect(read(`${engine}.html`)).toContain('spend');
  });

  it('the command uses worker threads', async () => {
    const watcher = write(join(project, 'watch-workers.cjs'), WATCH_WORKERS);
    const words = ['--require', watcher, command, 'run', 'spec.yaml', '--threads', '2'];
    expect(await run(process.execPath, words, project)).toContain('A worker replied');
  });

  it('the command writes a first spec, with a schema that exists', async () => {
    write(join(project, 'few.csv'), 'customer,day,amount\na,2024-01-01,1.5\na,2024-01-02,2.5\n');
    await featureloom('init few.csv');
    const [, schema] = /\$schema=(\S+)/.exec(read('features.yaml'));
    expect(JSON.parse(read(schema)).properties).toHaveProperty('steps');
  });
}
