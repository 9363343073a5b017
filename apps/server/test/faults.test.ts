import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { PATIENCE, newFolder, packSpec, packTransformer, serve } from './harness.js';
import { usesServers, writeFiles } from './harness.js';
import type { TestServer } from './harness.js';
import { withHeader } from './zip.js';

usesServers();

// The rows choose the fault, so that one instance shows both it and the recovery.
const FAULTY = `
  const fault = dataset.get('fault', 0);
  const kept = [];
  if (fault === 'throw') throw new Error('No such tenant');
  if (fault === 'exit') { console.log('last words'); process.exit(3); }
  if (fault === 'kill') process.kill(process.pid, 'SIGKILL');
  if (fault === 'buffers') for (let i = 0; i < 60; i++) kept.push(Buffer.alloc(2e7, 1));
  if (fault === 'heap') for (let i = 0; i < 150; i++) kept.push(new Array(1e6).fill(0.5));
  if (fault === 'hang') writeFileSync('hanging', String(process.pid));
  // Blocks the thread as an endless loop does, but leaves the processor to other tests.
  if (fault === 'hang' || kept.length > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0);
  if (fault === 'spy') console.log('token: ' + process.env.FEATURELOOM_TOKEN)`;

const data = newFolder({ 'files/rows.csv': 'fault\nnone\n', 'files/hang.csv': 'fault\nhang\n' });
const hanging = join(data, 'files/hanging');
let server: TestServer;
let instanceId: string;

const score = (fault: string) =>
  ['POST', `/instances/${instanceId}/score`, { rows: [{ fault }] }] as const;

/** Changes the instance's own file, since a run with another table would start a process to check it. */
async function withFault<Result>(fault: string, work: () => Promise<Result>) {
  writeFiles(data, { 'files/rows.csv': `fault\n${fault}\n` });
  try {
    return await work();
  } finally {
    writeFiles(data, { 'files/rows.csv': 'fault\nnone\n' });
  }
}

const runWith = (fault: string) => withFault(fault, () => server.run(instanceId));

async function restart(...flags: string[]) {
  await server?.stop();
  server = await serve(data, ['--allow-code', '--max-memory-mb', '400', ...flags]);
}

async function untilHanging<Started>(start: () => Started) {
  rmSync(hanging, { force: true });
  const started = start();
  await vi.waitFor(() => expect(readFileSync(hanging, 'utf8')).not.toBe(''), PATIENCE);
  return { started, processId: Number(readFileSync(hanging, 'utf8')) };
}

async function hangingRun() {
  const { started, processId } = await withFault('hang', () =>
    untilHanging(() => server.post('/runs', { instanceId })),
  );
  return { id: (await started).id, processId };
}

function isAlive(processId: number) {
  // Where nothing collects orphans, an ended process stays in the table.
  const status = `/proc/${processId}/stat`;
  try {
    process.kill(processId, 0);
    return !existsSync(status) || !/\) Z /.test(readFileSync(status, 'utf8'));
  } catch {
    return false;
  }
}

/** With the processor time that each has used. */
function childrenOf(parent: number) {
  const lines = String(execFileSync('ps', ['-A', '-o', 'pid=,ppid=,time=']))
    .trim()
    .split('\n');
  return lines
    .map((line) => line.trim().split(/\s+/))
    .filter(([, parentId]) => Number(parentId) === parent)
    .map(([id, , time]) => ({
      id: Number(id),
      seconds: time.split(':').reduce((sum, part) => sum * 60 + Number(part), 0),
    }));
}

beforeAll(async () => {
  await restart('--max-queue', '1', '--max-scorers', '1');
  instanceId = await server.instanceOf(await packTransformer(FAULTY));
  expect((await server.run(instanceId)).status).toBe('succeeded');
});

it('refuses an upload that lacks a class', async () => {
  const artifact = withHeader(await packTransformer(''), (header) => ({
    ...header,
    classes: { ...header.classes, pipelineFactory: 'Missing' },
  }));
  expect(await server.refusal('POST', '/engines', artifact)).toMatch(/^422 INVALID_SPEC "Missing"/);
});

describe('a run', () => {
  it.each([
    ['throw', /No such tenant/],
    ['exit', /^CRASHED .*code 3.* last words/],
    ['buffers', /^OUT_OF_MEMORY .*400 MB/],
  ])('that meets "%s" fails alone, with its reason', async (fault, reason) => {
    const { id, status, error, log } = await runWith(fault);
    expect(status).toBe('failed');
    expect(`${error.code} ${error.message} ${log}`).toMatch(reason);
    expect(await server.refusal('GET', `/runs/${id}/result`)).toContain(error.message);
    expect(readdirSync(join(data, 'temporary'))).toEqual([]);
  });

  it('does not get the token', async () => {
    expect((await runWith('spy')).log).toBe('token: undefined\n');
  });

  it('waits in a bounded queue, and can be cancelled there and at work', async () => {
    const first = await hangingRun();
    expect((await server.get(`/runs/${first.id}?wait=0.05`)).status).toBe('running');
    const second = await server.post('/runs', { instanceId });
    expect(await server.refusal('POST', '/runs', { instanceId })).toMatch(/^429 BUSY/);
    expect(await server.refusal('DELETE', `/runs/${first.id}`)).toMatch(/^409 IN_USE/);
    expect(await server.refusal('GET', `/runs/${first.id}/result`)).toMatch(/^409 NO_RESULT/);

    const cancelled = await server.post(`/runs/${second.id}/cancel`);
    expect([cancelled.status, cancelled.startedAt]).toEqual(['cancelled', undefined]);
    const third = await server.post('/runs', { instanceId });
    expect((await server.post(`/runs/${first.id}/cancel`)).status).toBe('cancelled');
    expect(isAlive(first.processId)).toBe(false);
    expect((await server.ended(third.id)).status).toBe('succeeded');
    expect((await server.post(`/runs/${third.id}/cancel`)).status).toBe('succeeded');
  });
});

describe('a scoring call', () => {
  it.each([
    ['throw', /^422 .*No such tenant/],
    ['kill', /^500 CRASHED .*SIGKILL/],
    ['heap', /^500 OUT_OF_MEMORY .*400 MB/],
  ])('that meets "%s" fails alone, with its reason', async (fault, reason) => {
    const [bad, good] = await Promise.all([
      server.refusal(...score(fault)),
      server.call(...score('none')),
    ]);
    expect(bad).toMatch(reason);
    expect(good.body.rows).toEqual([{ fault: 'none' }]);
  });

  it('is refused when its queue is full, or when all scorers are at work', async () => {
    const { engineId } = await server.get(`/instances/${instanceId}`);
    const other = (await server.post('/instances', { engineId })).id;
    await server.run(other);
    const scoreOther = (fault: string) =>
      server.refusal('POST', `/instances/${other}/score`, { rows: [{ fault }] });

    const { started } = await untilHanging(() => scoreOther('hang'));
    const calls = [scoreOther('none'), scoreOther('none')];
    expect(await Promise.race(calls)).toMatch(/^429 BUSY .*queue/);
    expect(await server.refusal(...score('none'))).toMatch(/^429 BUSY .*max-scorers/);

    expect((await server.call('DELETE', `/instances/${other}?cascade=true`)).status).toBe(204);
    expect(await started).toMatch(/^404 NOT_FOUND .*deleted/);
    await Promise.all(calls);
    expect((await server.call(...score('none'))).status).toBe(200);
  });
});

it.each(['SIGTERM', 'SIGKILL'] as const)('says that %s interrupted a run', async (signal) => {
  const running = await hangingRun();
  const queued = await server.post('/runs', { instanceId });
  await server.stop(signal);
  await vi.waitFor(() => expect(isAlive(running.processId)).toBe(false), PATIENCE);
  await restart();
  for (const { id } of [running, queued]) {
    const run = await server.get(`/runs/${id}`);
    expect(run).toMatchObject({ status: 'interrupted', error: { code: 'INTERRUPTED' } });
  }
});

it('ends a DuckDB query when its server is killed', async () => {
  const numbers = Array.from({ length: 20_000 }, (_, number) => `1,${number}\n`).join('');
  const tables = Object.fromEntries(['a', 'b', 'c'].map((name) => [name, `${name}.csv`]));
  const files = Object.keys(tables).map((name) => [`files/${name}.csv`, `key,${name}\n${numbers}`]);
  const folder = newFolder(Object.fromEntries(files));
  const steps = [
    ...['b', 'c'].map((table) => ({ join: { table, on: 'key', many: true } })),
    { aggregate: { by: ['key'], features: { most: { agg: 'max', of: 'a * b + c' } } } },
  ];
  const spec = { version: 1, engine: { name: 'duckdb', threads: 1 }, tables, input: 'a', steps };
  const doomed = await serve(folder);
  await doomed.post('/runs', { instanceId: await doomed.instanceOf(await packSpec(spec)) });
  // Nothing but the query, over 8 trillion rows, takes so much of the processor's time.
  const worker = await vi.waitUntil(
    () => childrenOf(doomed.pid).find(({ seconds }) => seconds >= 4),
    PATIENCE,
  );
  onTestFinished(() => void (isAlive(worker.id) && process.kill(worker.id, 'SIGKILL')));
  await doomed.stop('SIGKILL');
  await vi.waitFor(() => expect(isAlive(worker.id)).toBe(false), PATIENCE);
});

it('ends a run and a scoring call that go over their time', async () => {
  const { engineId } = await server.get(`/instances/${instanceId}`);
  const slow = await server.post('/instances', { engineId, tables: { input: 'hang.csv' } });
  await restart('--max-run-seconds', '2', '--max-call-seconds', '3');
  const [run, call] = await Promise.all([server.run(slow.id), server.refusal(...score('hang'))]);
  expect(run).toMatchObject({ status: 'failed', error: { code: 'TIMED_OUT' } });
  expect(run.error.message).toContain('2 s (--max-run-seconds)');
  expect(call).toMatch(/^504 TIMED_OUT .*3 s \(--max-call-seconds\)/);
});
