import { expect, test, vi } from 'vitest';
import { openSession } from '../src/internal.js';
import { ENDLESS, REMOTE, aggregated, engineOver, gateway } from './cluster.js';
import { numbersView, planOf, rowsIn } from './cluster.js';

vi.setConfig({ testTimeout: 300_000, hookTimeout: 120_000 });

test('a job reports progress, and its signal frees the executors', async () => {
  const engine = await engineOver({
    endless: await numbersView(ENDLESS),
    few: await numbersView(5),
  });
  const stop = new AbortController();
  const reports: object[] = [];
  const running = engine.run(await planOf(engine, 'endless', aggregated('max')), {
    signal: stop.signal,
    onProgress: (progress) => reports.push(progress) === 3 && stop.abort(new Error('Enough')),
  });
  await expect(running).rejects.toThrow('Enough');
  expect(reports.at(-1)).toEqual({ task: 'Running on Spark', fraction: 0 });
  // The endless job had both executors, so this ends only if it was cancelled.
  expect(await rowsIn(engine, 'few', aggregated('sum'))).toEqual([[10]]);
});

test('a result whose connection breaks is picked up where it stopped', async () => {
  const { port, cut } = await gateway(REMOTE);
  const session = await openSession(`sc://127.0.0.1:${port}`);
  const count = 1_000_000;
  let [seen, wrong, batches] = [0, 0, 0];
  for await (const batch of session.query(`SELECT id FROM range(0, ${count}, 1, 2)`)) {
    for (const id of batch.getChildAt(0)!.toArray()) if (Number(id) !== seen++) wrong++;
    if (++batches % 30 === 1) cut();
  }
  await session.close();
  expect({ seen, wrong }).toEqual({ seen: count, wrong: 0 });
});
