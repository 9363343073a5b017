// The test server's driver takes 16 MB of a job's results.
import { join } from 'node:path';
import { readTable } from '@featureloom/io';
import { expect, test, vi } from 'vitest';
import { aggregated, engineOver } from './cluster.js';
import { rowsIn, temporaryFolder, viewOf, wideView } from './cluster.js';

vi.setConfig({ testTimeout: 300_000, hookTimeout: 120_000 });

const onWarning = () => undefined;
const countWrong = (values: ArrayLike<unknown>) =>
  Array.from(values).filter((value, row) => Number(value) !== row).length;

test('a local output beyond the cap is whole and in order', async () => {
  const count = 110_000;
  // The first rows are short, and so mislead any estimate of a row's size.
  const long = await viewOf(`SELECT id AS value, repeat('x', IF(id < 30000, 1, 1500)) AS text
    FROM range(0, ${count}, 1, 3)`);
  const path = join(temporaryFolder(), 'out.parquet');
  const engine = await engineOver({ long });
  expect(await engine.write('long', { kind: 'file', path })).toEqual({ rowCount: count });
  const written = await readTable(path);
  expect(countWrong(written.array('value'))).toBe(0);
  expect(written.get('text', count - 1)).toHaveLength(1500);
});

test('a table beyond the cap is computed once, and streams through a function', async () => {
  const count = 90_000;
  const clock = "CAST(reflect('java.lang.System', 'currentTimeMillis') AS BIGINT)";
  const numbers = await wideView(count, clock);
  const engine = await engineOver({ numbers }, { onWarning });
  let firstSeen: number | undefined;
  await engine.mapTable('numbers', (batch) => {
    firstSeen ??= Date.now();
    return batch;
  });
  const [[lastMade]] = await rowsIn(engine, 'numbers', aggregated('max', 'c0'));
  expect(lastMade).toBeLessThanOrEqual(firstSeen!);
  expect(await rowsIn(engine, 'numbers', aggregated('sum'))).toEqual([[(count * (count - 1)) / 2]]);
});

test('one row beyond the cap is refused, with the setting to raise', async () => {
  const engine = await engineOver({ huge: await viewOf("SELECT repeat('x', 20000000) AS text") });
  await expect(rowsIn(engine, 'huge')).rejects.toThrow('Raise spark.driver.maxResultSize');
});
