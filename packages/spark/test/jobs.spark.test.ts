import { expect, test, vi } from 'vitest';
import { ENDLESS, aggregated, engineOver, numbersView, planOf, rowsIn } from './cluster.js';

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
  expect(reports.at(-1)).toEqual({ task: 'Running on Spark', fraction: expect.any(Number) });
  // The endless job had both executors, so this ends only if it was cancelled.
  expect(await rowsIn(engine, 'few', aggregated('sum'))).toEqual([[10]]);
});
