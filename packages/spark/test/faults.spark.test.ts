import { expect, onTestFinished, test, vi } from 'vitest';
import { TEST_SERVER, executorsOf } from '../../../tools/spark/server.js';
import { openSession } from '../src/internal.js';
import { REMOTE, aggregated, engineOver, gateway, numbersView } from './cluster.js';
import { ownDatabase, planOf, rowsIn, wideView } from './cluster.js';

vi.setConfig({ testTimeout: 300_000, hookTimeout: 120_000 });

async function sessionAt(remote: string) {
  const session = await openSession(remote);
  onTestFinished(() => session.close());
  return session;
}

test('a result whose connection breaks is picked up where it stopped', async () => {
  const { remote, cut } = await gateway(REMOTE);
  const session = await sessionAt(remote);
  const count = 1_000_000;
  let [seen, wrong, batches] = [0, 0, 0];
  for await (const batch of session.query(`SELECT id FROM range(0, ${count}, 1, 2)`)) {
    for (const id of batch.getChildAt(0)!.toArray()) if (Number(id) !== seen++) wrong++;
    if (++batches % 30 === 1) cut();
  }
  expect({ seen, wrong }).toEqual({ seen: count, wrong: 0 });
});

test('opening and looking up a table outlast a dropped connection, and a job a long outage', async () => {
  const { remote, cut, cutAt } = await gateway(REMOTE);
  const few = await numbersView(5);
  cut(1);
  const engine = await engineOver({ few }, { remote });
  const dropped = cutAt('SELECT * FROM');
  const plan = await planOf(engine, 'few', aggregated('sum'));
  await dropped;
  cut(9);
  const tasks = new Set<string>();
  const result = await engine.run(plan, { onProgress: ({ task }) => tasks.add(task) });
  expect(result.objects()).toEqual([{ sum: 10 }]);
  expect(tasks).toContain('Reconnecting to Spark');
});

test.each(['never', 'at once', 'after its copy has ended'])(
  'a write whose first request arrives %s happens once',
  async (arrival) => {
    const { session: direct, database } = await ownDatabase();
    await direct.run(`CREATE TABLE ${database}.log (value INT) USING parquet`);
    const { remote, cutAt } = await gateway(REMOTE);
    const session = await sessionAt(remote);
    const held = cutAt('INSERT');
    const writing = session.run(`INSERT INTO ${database}.log VALUES (1)`);
    const deliver = await held;
    if (arrival === 'at once') deliver();
    await writing;
    if (arrival.startsWith('after')) deliver();
    // Gives a second write the time that a write takes.
    await direct.run(`INSERT INTO ${database}.log VALUES (2)`);
    await direct.run(`REFRESH TABLE ${database}.log`);
    expect(await direct.rows(`SELECT * FROM ${database}.log ORDER BY 1`)).toEqual([[1], [2]]);
  },
);

test('a run can be cancelled, and its engine closed, while the server is out of reach', async () => {
  const { remote, cut } = await gateway(REMOTE);
  const engine = await engineOver({ few: await numbersView(5) }, { remote });
  const plan = await planOf(engine, 'few');
  cut(Infinity);
  const stop = new AbortController();
  const onProgress = () => stop.abort(new Error('Enough'));
  await expect(engine.run(plan, { signal: stop.signal, onProgress })).rejects.toThrow('Enough');
  await engine.close();
});

test('rows on their way to this process, and back, outlive an executor', async () => {
  const count = 120_000;
  const numbers = await wideView(count);
  const engine = await engineOver({ numbers }, { onWarning: () => undefined });
  await vi.waitUntil(() => executorsOf(TEST_SERVER.name).length === 2, { timeout: 60_000 });
  let batches = 0;
  await engine.mapTable('numbers', (batch) => {
    if (++batches === 2) process.kill(executorsOf(TEST_SERVER.name)[0], 'SIGKILL');
    return batch;
  });
  expect(batches).toBeGreaterThan(2);
  expect(await rowsIn(engine, 'numbers', aggregated('sum'))).toEqual([[(count * (count - 1)) / 2]]);
});
