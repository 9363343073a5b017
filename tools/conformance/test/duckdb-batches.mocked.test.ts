// With room for 200 cells, small tables take the paths of large ones: ranges of keys, passes over
// columns, and columns that wait on disk.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDbEngine } from '@featureloom/duckdb';
import { rowsOf } from '@featureloom/engine/internal';
import { readTable, writeTable } from '@featureloom/io';
import { runSpec } from '@featureloom/pipeline';
import { writeSpecOutput } from '@featureloom/pipeline/node';
import { expect, test, vi } from 'vitest';
import { testRandomPlans } from '../src/agreement.js';
import { tableOf } from '../src/harness.js';
import { asSources, temporaryFolder, testSpecs, testSteps } from '../src/index.js';
import { salesOf } from '../src/spec-cases.js';

vi.mock('../../../packages/duckdb/src/sizes.js', async (importOriginal) => ({
  ...(await importOriginal()),
  BYTES_PER_CELL: Infinity,
  LEAST_CELLS: 200,
}));

testRandomPlans(
  (tables, timeZone) => DuckDbEngine.open({ tables: asSources(tables), timeZone }),
  13,
);
testSpecs({ name: 'duckdb' });
testSteps({ name: 'duckdb' });

const features = (stem) => ({
  [`${stem}_sum`]: { agg: 'sum', of: 'amount' },
  [`${stem}_note`]: { agg: 'mode', of: 'note' },
  [`${stem}_large`]: { agg: 'max', of: 'units * 9007199254740993' },
  [`${stem}_last`]: { agg: 'max', of: 'at' },
});
const velocity = (key) => ({
  aggregate: {
    events: 'sales',
    by: key,
    time: 'at',
    cutoffs: { time: 'at' },
    features: features(key),
  },
});
const totals = {
  input: 'sales',
  steps: [{ aggregate: { by: 'shop', features: features('all') } }],
};
const PLANS = {
  'one step after another': [velocity('client'), { filter: 'client_sum > 20' }, velocity('shop')],
  'a sort and a limit': [velocity('client'), { sort: [{ client_sum: 'desc' }] }, { limit: 50 }],
  'both sides of a join': [
    velocity('client'),
    { join: { table: 'totals', on: 'shop', how: 'full' } },
    { join: { table: 'totals', on: { note: 'all_note' }, prefix: 'other_', many: true } },
  ],
};

test.each(
  Object.keys(PLANS).flatMap((title) => ['parquet', 'csv'].map((format) => [title, format])),
)('columns that wait on disk reach the file: %s, as %s', async (title, format) => {
  const [folder, temporaryDirectory] = [temporaryFolder(), temporaryFolder()];
  const [output, expected] = ['actual', 'expected'].map((name) =>
    join(folder, `${name}.${format}`),
  );
  const spec = { input: 'sales', tables: { totals }, steps: PLANS[title], output };
  const options = { tables: { sales: salesOf(1) }, onWarning() {} };
  await writeSpecOutput(spec, { ...options, engine: { name: 'duckdb', temporaryDirectory } });
  await writeTable(await runSpec(spec, options), expected);
  expect(rowsOf(await readTable(output))).toEqual(rowsOf(await readTable(expected)));
  expect(readdirSync(temporaryDirectory)).toEqual([]);
});

test('a result of several row groups and blocks keeps its rows together', async () => {
  const rows = Array.from({ length: 140_000 }, (_, row) => row);
  const sales = tableOf({
    key: ['integer', rows.map((row) => row % 3)],
    text: ['string', rows.map((row) => `t${row}`)],
  });
  const steps = [
    {
      window: {
        by: 'key',
        orderBy: 'key',
        features: { place: { op: 'rowNumber' }, same: { op: 'median', of: 'key', size: 1 } },
      },
    },
  ];
  for (const format of ['parquet', 'csv']) {
    const output = join(temporaryFolder(), `out.${format}`);
    await writeSpecOutput({ steps, output }, { tables: { sales }, engine: 'duckdb' });
    const written = rowsOf(await readTable(output));
    const isWrong = ([, text, place], row) =>
      text !== `t${row}` || place !== Math.floor(row / 3) + 1;
    expect([written.length, written.findIndex(isWrong)]).toEqual([rows.length, -1]);
  }
});
