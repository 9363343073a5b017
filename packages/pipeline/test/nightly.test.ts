import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { writeTable } from '@featureloom/io';
import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import {
  checkSpec,
  explainSpec,
  fitSpec,
  overrideSpec,
  parseSpec,
  prepareSpec,
  runSpec,
  transformSpec,
} from '../src/index.js';
import {
  loadSpec,
  openArtifact,
  packArtifact,
  runArtifact,
  runJob,
  writeSpecOutput,
} from '../src/node/index.js';
import { failureOf, folderWith, sales } from './tables.js';

function warningLog() {
  const warnings: { code: string; message: string }[] = [];
  return { warnings, onWarning: (warning) => warnings.push(warning) };
}

const BROKEN = new Uint8Array([0x50, 0x41, 0x52, 0x31, 0x15, 0, 0xff, 0xfe, 0, 0x22]);
const LAKE = {
  'lake/day=2024-01-01/part-0.csv': 'id,at,x\nold,2024-01-01 10:00,100\na,2024-01-01 10:00,100\n',
  'lake/day=2024-01-08/part-0.csv': 'id,at,x\na,2024-01-08 10:00,1\n',
  'lake/day=2024-01-09/part-0.csv': 'id,at,x\na,2024-01-09 10:00,2.5\nb,2024-01-09 23:00,4\n',
  'lake/day=2024-01-10/part-0.csv': 'id,at,x\nb,2024-01-10 10:00,8\n',
  'lake/day=2024-01-20/part-0.csv': 'id,at,x\nb,2024-01-20 10:00,100\n',
};
const ONLY_REACHED = {
  ...LAKE,
  'lake/day=2024-01-01/part-0.csv': BROKEN,
  'lake/day=2024-01-20/part-0.csv': BROKEN,
};
const NIGHTLY = `
tables:
  sales: { path: lake, partitionBy: day, partitionTime: at }
input: sales
steps:
  - select: [id, at, x]
  - aggregate:
      by: [id]
      time: at
      snapshots: [2024-01-10]
      features: { spend: { agg: sum, of: x } }
      windows: [3d]
output: { path: out, format: csv, partitionBy: [snapshot], replace: partitions }
`;
const WHOLE = NIGHTLY.replace(', partitionBy: day, partitionTime: at', '');
const TENTH = 'out/snapshot=2024-01-10/part-0.csv';

async function project(files: Record<string, string | Uint8Array>, text = NIGHTLY) {
  const at = folderWith({ ...files, 'f.yaml': text });
  const read = (name: string) => readFileSync(at(name), 'utf8');
  return { at, read, spec: await loadSpec(at('f.yaml')) };
}

describe.each(['memory', 'duckdb'] as const)('on %s', (engine) => {
  it('a night adds its day, and opens no file beyond its windows', async () => {
    const { at, read, spec } = await project(ONLY_REACHED);
    const { warnings, onWarning } = warningLog();
    const state = await fitSpec(spec, { engine, onWarning });
    await writeSpecOutput(overrideSpec(spec, { snapshot: '2024-01-09' }), {
      engine,
      state,
      onWarning,
    });
    const manifest = await writeSpecOutput(spec, { engine, onWarning });
    expect(read('out/snapshot=2024-01-09/part-0.csv')).toBe('id,spend_3d\na,3.5\nb,4.0\n');
    expect(read(TENTH)).toBe('id,spend_3d\na,3.5\nb,12.0\n');
    expect(manifest.output).toMatchObject({ rowCount: 2, partitions: ['snapshot=2024-01-10'] });
    expect(manifest.inputs[0].rowCount).toBe(4);
    expect(manifest.inputs[0].files!.map(({ path }) => path)).toEqual(
      ['08', '09', '10'].map((day) => at(`lake/day=2024-01-${day}/part-0.csv`)),
    );
    await checkSpec(spec, { engine, onWarning });
    expect((await explainSpec(spec, { engine, onWarning })).columns).toHaveLength(3);
    expect(warnings).toEqual([]);
  });

  it('a table of cutoffs bounds Parquet in folders of years and months', async () => {
    const { at, spec } = await project(
      { 'asked.csv': 'id,at\na,2024-02-03\nold,2024-02-03\n' },
      `tables:
  sales: { path: lake, partitionBy: [y, m], partitionFormat: ['%Y', '%m'], partitionTime: day }
  asked: asked.csv
input: sales
steps:
  - aggregate: { by: id, time: day, cutoffs: { table: asked, time: at }, features: { n: { agg: count } }, windows: [7d] }`,
    );
    const day = Int32Array.of(20231105, 20240130, 20240201, 20240301);
    const rows = table({
      id: ['old', 'a', 'a', 'a'],
      day,
      y: Int32Array.of(2023, 2024, 2024, 2024),
      m: Int32Array.of(11, 1, 2, 3),
    });
    await writeTable(rows, at('lake'), { partitionBy: ['y', 'm'] });
    writeFileSync(at('lake/y=2023/m=11/part-0.parquet'), BROKEN);
    expect((await runSpec(spec, { engine })).objects()).toMatchObject([{ n_7d: 2 }, { n_7d: 0 }]);
  });

  it('a job keeps "replace" for another output, and reads as little', async () => {
    const { at, read, spec } = await project({
      ...ONLY_REACHED,
      'else/snapshot=2024-01-01/part-0.csv': 'id,spend_3d\na,1\n',
    });
    const job = {
      outputTable: at('else'),
      saveFormat: 'text',
      inputPartitionColumn: 'id',
      inputPartitionColumnValues: ['b'],
    } as const;
    await runJob(spec, job, { engine });
    expect(read('else/snapshot=2024-01-10/part-0.csv')).toBe('id,spend_3d\nb,12.0\n');
    expect(readdirSync(at('else'))).toContain('snapshot=2024-01-01');
    await runJob(spec, { ...job, replace: 'all' }, { engine, onWarning: () => {} });
    expect(readdirSync(at('else'))).not.toContain('snapshot=2024-01-01');
  });

  it('a list of paths is appended in its order, with columns by name', async () => {
    const { at, read, spec } = await project(
      { 'z.csv': 'id,x\nz,1\n', 'parts/1.csv': 'x,id,note\n2.5,p,n\n', 'a-1.csv': 'id,x\na,3\n' },
      'tables: { t: { path: [z.csv, parts, a-*.csv] } }\noutput: out.csv',
    );
    const manifest = await writeSpecOutput(spec, { engine, onWarning: () => {} });
    expect(read('out.csv')).toBe('id,x,note\nz,1.0,\np,2.5,n\na,3.0,\n');
    expect(manifest.inputs[0]).toMatchObject({
      locations: ['z.csv', 'parts', 'a-*.csv'].map(at),
      rowCount: 3,
    });
    const over = overrideSpec(spec, { set: { output: 'a-1.csv' } });
    expect((await failureOf(() => writeSpecOutput(over, { engine }))).message).toContain(
      'would overwrite',
    );
  });
});

describe('reading by windows', () => {
  it('is only offered to a spec that does not ask for it', async () => {
    const { read, spec } = await project(LAKE, WHOLE);
    const { warnings } = await writeSpecOutput(spec, { onWarning: () => {} });
    expect(read(TENTH)).toBe('id,spend_3d\na,3.5\nb,12.0\nold,0.0\n');
    expect(warnings).toMatchObject([{ code: 'ALL_PARTITIONS_READ' }]);
    expect(warnings[0].message).toContain('add "partitionBy: day" and "partitionTime: at"');
  });

  it.each([
    ['windows: [3d]', 'windows: [3d, all]', '"spend_all" can see all history'],
    [', partitionTime: at', '', 'a step other than an aggregate over "day"'],
  ])('says why it reads everything where %j becomes %j', async (from, to, reason) => {
    const { spec } = await project(LAKE, NIGHTLY.replace(from, to));
    const { warnings, onWarning } = warningLog();
    expect([...(await runSpec(spec, { onWarning })).array('id')]).toEqual(['a', 'b', 'old']);
    expect(warnings).toMatchObject([
      { code: 'ALL_PARTITIONS_READ', message: expect.stringContaining(reason) },
    ]);
  });

  it('reads everything where events are filed under other days', async () => {
    const { spec } = await project({
      ...LAKE,
      'lake/day=2024-01-10/part-1.csv': 'id,at,x\nb,2024-01-08 10:00,16\n',
      'lake/day=2024-01-12/part-0.csv': 'id,at,x\nb,2024-01-10 10:00,32\n',
    });
    const { warnings, onWarning } = warningLog();
    expect([...(await runSpec(spec, { onWarning })).array('spend_3d')]).toEqual([3.5, 60, 0]);
    expect(warnings).toMatchObject([{ code: 'PARTITION_MISMATCH' }]);
  });

  it('takes rows that are given as they are', async () => {
    const { spec } = await project(LAKE);
    const scorer = await prepareSpec(spec, await fitSpec(spec), { scored: ['sales'] });
    const scored = await scorer.score({ sales: [{ id: 'c', at: '2024-01-10 10:00', x: 7 }] });
    expect(scored.objects()).toMatchObject([{ id: 'c', spend_3d: 7 }]);
  });

  it.each([
    ['path: lake', 'path: [lake, today.csv]', 'is not in partition folders'],
    ['path: lake', 'path: [lake, lake/*]', 'would count twice'],
    ['partitionBy: day,', 'partitionBy: dya,', 'f.yaml, line 3). Did you mean "day"'],
    [
      'partitionBy: day,',
      "partitionBy: day, partitionFormat: '%Y%m',",
      'cannot be compared with "202401"',
    ],
    ['partitionBy: day,', '', '"partitionTime" is given without partition columns'],
    [
      'partitionBy: day,',
      "partitionBy: day, partitionFormat: '%d.%m.%Y',",
      'does not sort by time',
    ],
  ])('refuses %j as %j', async (from, to, message) => {
    const files = { ...LAKE, 'today.csv': 'id,at,x\nb,2024-01-10 11:00,1\n' };
    const { spec } = await project(files, NIGHTLY.replace(from, to));
    expect((await failureOf(() => runSpec(spec))).message).toContain(message);
  });
});

it("a job's grouping columns reach sessions, distinct and resample", async () => {
  const steps = `[{ sessions: { time: at, gap: 1d } }, { distinct: { by: session } }, { resample: { time: at, every: 1m, features: { n: { agg: max, of: session } } } }]`;
  const { at, read, spec } = await project(
    { 't.csv': 'shop,at\na,2024-01-01\nb,2024-01-01\na,2024-01-09\n' },
    `tables: { t: t.csv }\nsteps: ${steps}`,
  );
  await runJob(spec, { groupingColumns: ['shop'], outputTable: at('out.csv') });
  expect(read('out.csv')).toBe('shop,at,n\na,2024-01-01,2\nb,2024-01-01,1\n');
});

it('an artifact holds each file of a listed table', async () => {
  const { at, read } = await project(
    { 'b.csv': 'x\n1\n', 'a.csv': 'x\n2\n' },
    'tables: { t: { path: [b.csv, a.csv] } }',
  );
  const artifact = await openArtifact(await packArtifact(at('f.yaml'), { include: ['t'] }));
  for (const name of ['a.csv', 'b.csv']) rmSync(at(name));
  await runArtifact(artifact, { output: at('out.csv') });
  expect([artifact.included, read('out.csv')]).toEqual([['t'], 'x\n1\n2\n']);
});

describe('a validation set', () => {
  const spec = parseSpec(`
input: sales
steps:
  - aggregate:
      by: [id]
      time: at
      snapshot: 2024-01-31
      features: { spend: { agg: sum, of: amount } }
      labels: { next: { agg: sum, of: amount, horizon: 1m } }
  - filter: next < 20 or id = 'a' and next > 0
  - transform: [{ op: bin, of: spend, bins: 2, as: band }]
  - derive: { doubled: next * 2 }`);
  const tables = { sales };

  it.each(['memory', 'duckdb'] as const)(
    "has labels, their steps and training's state on %s",
    async (engine) => {
      const state = await fitSpec(spec, { tables });
      const later = overrideSpec(spec, { snapshot: '2024-02-15' });
      const { warnings, onWarning } = warningLog();
      const rows = await transformSpec(later, state, { tables, labels: true, engine, onWarning });
      expect(rows.select('id', 'spend', 'next', 'band', 'doubled').objects()).toEqual([
        { id: 'a', spend: 30, next: 0, band: 1, doubled: 0 },
        { id: 'b', spend: 1, next: 2, band: 0, doubled: 4 },
      ]);
      expect(warnings.map(({ code }) => code)).not.toContain('LABEL_STEP_SKIPPED');
    },
  );

  it('drops the rows that training would, and is not fitted again', async () => {
    const state = await fitSpec(spec, { tables });
    const at = ['2024-01-05', '2024-01-05', '2024-01-05', '2024-02-05'];
    const other = { sales: table({ id: ['x', 'y', 'z', 'z'], at, amount: [6, 50, 1, 99] }) };
    const { warnings, onWarning } = warningLog();
    const rows = await transformSpec(spec, state, { tables: other, labels: true, onWarning });
    // Training's bins part at 5.5. Those of these rows would part at 28.
    expect(rows.select('id', 'band').objects()).toEqual([
      { id: 'x', band: 1 },
      { id: 'y', band: 1 },
    ]);
    expect(warnings.map(({ code }) => code)).toContain('INCOMPLETE_HORIZON');
  });

  it('draws a warning where the spec makes no label', async () => {
    const plain = { steps: [{ filter: 'amount > 1' }] };
    const { warnings, onWarning } = warningLog();
    await transformSpec(plain, await fitSpec(plain, { tables }), {
      tables,
      labels: true,
      onWarning,
    });
    expect(warnings).toMatchObject([{ code: 'OPTION_WITHOUT_EFFECT' }]);
  });
});
