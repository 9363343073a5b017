import { spawn } from 'node:child_process';
import { once } from 'node:events';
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

  it('the command packs a pipeline, and serves it', async () => {
    await featureloom('pack spec.yaml --output spec.loom');
    const url = await serve(command, project);
    write(join(project, 'served/files/sales.csv'), 'customer,amount\nana,1\nana,2\n');
    const call = async (path, body, type = 'application/json') => {
      const headers = { authorization: `Bearer ${read('served/token').trim()}` };
      const post = body && { method: 'POST', body, headers: { ...headers, 'content-type': type } };
      return (await fetch(`${url}/v1/${path}`, post ?? { headers })).json();
    };
    const artifact = readFileSync(join(project, 'spec.loom'));
    const engine = await call('engines', artifact, 'application/octet-stream');
    const instance = await call('instances', JSON.stringify({ engineId: engine.id }));
    const started = await call('runs', JSON.stringify({ instanceId: instance.id }));
    expect(await call(`runs/${started.id}?wait=50`)).toMatchObject({ status: 'succeeded' });
  });
}

/** Gives the address of a server that lasts as long as the test. */
function serve(command, project) {
  const server = spawn(command, ['serve', '--data', 'served', '--port', '0'], { cwd: project });
  const closed = once(server, 'close');
  onTestFinished(async () => {
    server.kill();
    await closed;
  });
  return new Promise((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (text) => {
      const listening = /Listening on (\S+)\n/.exec((log += text));
      if (listening) resolve(listening[1]);
    });
    closed.then(() => reject(new Error(`The server ended:\n${log}`)), reject);
  });
}
