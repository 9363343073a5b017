import { readFileSync, writeFileSync } from 'node:fs';
import { writeTable } from '@featureloom/io';
import { table } from 'arquero';
import { describe, expect, it, vi } from 'vitest';
import { runSpec, type OutputSpec, type TableSpec } from '../src/index.js';
import { writeSpecOutput } from '../src/node/index.js';
import { failureOf, folderWith } from './tables.js';

vi.setConfig({ testTimeout: 600_000 });

const engine = { name: 'spark', remote: process.env.SPARK_REMOTE! } as const;
const options = { engine, onWarning: () => {} };
const rowsOf = async (source: TableSpec) =>
  (await runSpec({ tables: { source } }, options)).objects() as { x: number }[];

describe.each(['folder', 'table'])('a %s on the cluster', (kind) => {
  it('has only its written partitions replaced', async () => {
    const place =
      kind === 'table'
        ? { table: `nightly_${process.pid}` }
        : { path: `file://${folderWith({})('out')}` };
    const write = (columns: object, more: OutputSpec = {}, steps = []) =>
      writeSpecOutput(
        { steps, output: { ...place, partitionBy: ['shop'], replace: 'partitions', ...more } },
        { ...options, tables: { rows: table(columns) } },
      );
    await write({ shop: ['a b/c', 'a b/c', 'kept', null], x: Int32Array.of(1, 2, 3, 4) });
    const { output } = await write({ shop: ['a b/c', 'new', null], x: Int32Array.of(5, 6, 7) });
    expect(output).toMatchObject({
      rowCount: 3,
      partitions: ['shop=__HIVE_DEFAULT_PARTITION__', 'shop=a b%2Fc', 'shop=new'],
    });
    const { warnings } = await write({ shop: ['kept'], x: Int32Array.of(8) }, {}, [
      { filter: 'x < 0' },
    ]);
    expect(warnings.map(({ code }) => code)).toContain('NO_PARTITIONS_WRITTEN');
    const widened = await failureOf(() => write({ shop: ['kept'], x: [1.5] }));
    expect(widened.message).toContain('it has "x" as bigint');
    const regrouped = await failureOf(() =>
      write({ shop: ['kept'], x: Int32Array.of(1) }, { partitionBy: ['x'] }),
    );
    expect(regrouped.message).toContain('partitions by "shop"');
    expect((await rowsOf(place)).sort((left, right) => left.x - right.x)).toEqual([
      { shop: 'kept', x: 3 },
      { shop: 'a b/c', x: 5 },
      { shop: 'new', x: 6 },
      { shop: null, x: 7 },
    ]);
  });
});

it('appends a list of URLs in its order', async () => {
  const at = folderWith({});
  await writeTable(table({ id: ['z', 'y'], x: Int32Array.of(1, 2) }), at('z.parquet'));
  await writeTable(table({ x: [2.5], note: ['n'], id: ['a'] }), at('a.parquet'));
  const path = ['z.parquet', 'a.parquet'].map((name) => `file://${at(name)}`);
  expect(await rowsOf({ path })).toEqual([
    { id: 'z', x: 1, note: null },
    { id: 'y', x: 2, note: null },
    { id: 'a', x: 2.5, note: 'n' },
  ]);
});

it.each(['', 'file://'])(
  'reads only what the windows reach of %jlake, into local partitions',
  async (scheme) => {
    const at = folderWith({ 'out/snapshot=2024-01-01/part-0.csv': 'spend_2d\n1\n' });
    const day = ['2024-01-01', '2024-01-05', '2024-01-09', '2024-01-10'];
    await writeTable(table({ day, x: Int32Array.of(1, 2, 4, 8) }), at('lake'), {
      partitionBy: ['day'],
    });
    // The cluster reads every footer for the columns, so only the first page is damaged.
    const unreached = at('lake/day=2024-01-05/part-0.parquet');
    writeFileSync(unreached, readFileSync(unreached).fill(0xff, 4, 24));
    const aggregate = {
      time: 'day',
      snapshots: ['2024-01-10'],
      features: { spend: { agg: 'sum', of: 'x' } },
      windows: ['2d'],
    };
    const spec = {
      tables: { sales: { path: scheme + at('lake'), partitionBy: 'day' } },
      steps: [{ aggregate }],
      output: {
        path: at('out'),
        format: 'csv',
        partitionBy: ['snapshot'],
        replace: 'partitions',
      } as const,
    };
    await writeSpecOutput(spec, options);
    const written = ['01', '10'].map((own) =>
      readFileSync(at(`out/snapshot=2024-01-${own}/part-0.csv`), 'utf8'),
    );
    expect(written).toEqual(['spend_2d\n1\n', 'spend_2d\n12\n']);
  },
);
