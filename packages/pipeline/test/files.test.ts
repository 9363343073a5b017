import { existsSync, readFileSync } from 'node:fs';
import { writeTable } from '@featureloom/io';
import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { checkSpec, fitSpec, overrideSpec, runSpec, transformSpec } from '../src/index.js';
import { loadSpec, writeSpecOutput } from '../src/node/index.js';
import { failureOf, folderWith } from './tables.js';

const onWarning = () => {};
const SUM = 'steps:\n  - aggregate: { by: [id], features: { total: { agg: sum, of: x } } }';
const WINDOW =
  'steps: [{ aggregate: { time: day, snapshot: 2024-01-31, windows: [7d], features: { n: { agg: count } } } }]';

async function setUp(steps: string, files: Record<string, string>) {
  const tables = Object.keys(files).map((name) => `${name[0]}: ${name}`);
  const at = folderWith({
    ...files,
    'f.yaml': `tables: { ${tables.join(', ')} }\ninput: t\n${steps}`,
  });
  return { at, spec: await loadSpec(at('f.yaml')) };
}

describe.each(['memory', 'duckdb'] as const)('on %s', (engine) => {
  const rowsOf = async (steps: string, files: Record<string, string>) =>
    (await runSpec((await setUp(steps, files)).spec, { engine, onWarning })).objects();

  it('reads only the needed columns, and records the run', async () => {
    const { at, spec } = await setUp(`${SUM}\noutput: out.csv`, {
      't.csv': 'id,note,x\na,n,1\na,n,2\nb,n,4\n',
    });
    const manifest = await writeSpecOutput(spec, { engine });
    expect(readFileSync(at('out.csv'), 'utf8')).toBe('id,total\na,3\nb,4\n');
    expect(manifest).toMatchObject({
      engine: { name: engine },
      inputs: [
        {
          table: 't',
          columns: ['id', 'x'],
          rowCount: 3,
          files: [{ path: at('t.csv'), bytes: 28 }],
        },
      ],
      output: { location: at('out.csv'), rowCount: 2, columnCount: 2 },
    });
  });

  it('names the cell that is no number, and the step that wants one', async () => {
    const { message } = await failureOf(() => rowsOf(SUM, { 't.csv': 'id,x\na,1\na,oops\n' }));
    expect(message).toMatch(/"oops".*t\.csv.*line 3.*f\.yaml, line 4/);
  });

  it('leaves text to an explicit cast, dates to a difference and flags to a sum', async () => {
    const steps =
      'steps: [{ derive: { n: cast(x as float), days: b - a, next: year(a + 1) } }, { group: { features: { on: { agg: sum, of: flag } } } }, { select: [n, days, next, on] }]';
    const csv = 'x,a,b,flag\n1,2024-01-01,2024-01-03,true\noops,2024-12-31,2024-12-31,false\n';
    expect(await rowsOf(steps, { 't.csv': csv })).toEqual([
      { n: 1, days: 2, next: 2024, on: 1 },
      { n: null, days: 0, next: 2025, on: 1 },
    ]);
  });

  it('reads 20240131 as a day where a time is needed, in CSV and in Parquet', async () => {
    expect(await rowsOf(WINDOW, { 't.csv': 'day\n20240101\n20240131\n' })).toEqual([{ n_7d: 1 }]);
    const { at, spec } = await setUp(WINDOW, { 't.parquet': '' });
    await writeTable(table({ day: Int32Array.of(20240101, 20240131) }), at('t.parquet'));
    expect((await runSpec(spec, { engine })).objects()).toEqual([{ n_7d: 1 }]);
  });

  it('asks for the order of day and month where the column leaves it open', async () => {
    const { message } = await failureOf(() => rowsOf(WINDOW, { 't.csv': 'day\n01/02/2024\n' }));
    expect(message).toContain('dateFormat');
  });

  it('joins a key that is a number in one file and text in the other', async () => {
    const files = { 't.csv': 'key\n7\n8\n', 'u.csv': 'key,name\n7,seven\nX1,other\n' };
    expect(await rowsOf('steps: [{ join: { table: u, on: key } }]', files)).toEqual([
      { key: '7', name: 'seven' },
      { key: '8', name: null },
    ]);
  });

  it('lets a step name a column that only the rows reveal', async () => {
    const steps = (name: string) =>
      `steps: [{ transform: [{ op: oneHot, of: id }] }, { select: [x, ${name}] }]`;
    const files = { 't.csv': 'id,x\na,1\nb,2\n' };
    expect(await rowsOf(steps('id_b'), files)).toEqual([
      { x: 1, id_b: 0 },
      { x: 2, id_b: 1 },
    ]);
    const { spec } = await setUp(steps('id_c'), files);
    expect((await failureOf(() => checkSpec(spec, { engine }))).code).toBe('UNKNOWN_COLUMN');
  });

  it.each(['t.csv', 'u.csv', 'f.yaml'])('never writes over %s', async (name) => {
    const files = { 't.csv': 'id,x\na,1\n', 'u.csv': 'unused\n1\n' };
    const { at, spec } = await setUp(`${SUM}\noutput: { path: ${name}, format: csv }`, files);
    const before = readFileSync(at(name), 'utf8');
    expect((await failureOf(() => writeSpecOutput(spec, { engine }))).message).toContain('input');
    expect(readFileSync(at(name), 'utf8')).toBe(before);
  });
});

describe('a word among numbers', () => {
  const files = { 't.csv': 'id,x\na,9\na,oops\na,10\na,\n' };
  const MAX = 'aggregate: { features: { y: { agg: max, of: x } } }';
  const LAG = 'window: { orderBy: id, features: { y: { op: lag, of: x } } }';

  async function warningsOf(step: string, set = {}, engine: 'memory' | 'duckdb' = 'memory') {
    const { spec } = await setUp(`steps: [${step}]`, files);
    const warnings: string[] = [];
    const onWarning = ({ message }: { message: string }) => void warnings.push(message);
    await runSpec(overrideSpec(spec, { set }), { engine, onWarning });
    return warnings;
  }

  it.each([
    'impute: { columns: x }, transform: [{ op: zScore, of: x }]',
    `${MAX}, derive: { z: y + 1 }`,
    `${LAG}, derive: { z: y + 1 }`,
  ])('is an error with its line after %s', async (steps) => {
    const { message } = await failureOf(() => warningsOf(steps));
    expect(message).toMatch(/"oops".*t\.csv.*line 3/);
  });

  it.each([MAX, 'impute: { columns: x }', LAG.replace('id', 'x')])(
    'draws a warning from %s, which also takes text',
    async (step) => {
      expect(await warningsOf(step)).toEqual([expect.stringMatching(/"x".*"oops" make it text/)]);
    },
  );

  it('draws it on DuckDB too, but not for real or declared text', async () => {
    expect(await warningsOf(MAX, {}, 'duckdb')).toHaveLength(1);
    expect(await warningsOf(MAX.replace('of: x', 'of: id'))).toEqual([]);
    const top = 'aggregate: { features: { n: { agg: count } }, categories: { x: { top: 1 } } }';
    expect(await warningsOf(top)).toEqual([]);
    expect(await warningsOf(MAX, { 'tables.t.types': { x: 'string' } })).toEqual([]);
  });

  it('draws it in scoring, where training had only numbers', async () => {
    const { at, spec } = await setUp(`steps: [${MAX}]`, { ...files, 'u.csv': 'id,x\na,1\n' });
    const state = await fitSpec(overrideSpec(spec, { tables: { t: at('u.csv') } }));
    const codes: string[] = [];
    await transformSpec(spec, state, { onWarning: ({ code }) => void codes.push(code) });
    expect(codes).toEqual(['NUMBERS_AS_TEXT']);
  });
});

it('finds an unknown column from the header alone', async () => {
  const { spec } = await setUp(SUM, { 't.csv': 'id,y\na,1\n' });
  const tasks: unknown[] = [];
  const error = await failureOf(() => runSpec(spec, { onProgress: (task) => tasks.push(task) }));
  expect([error.code, tasks]).toEqual(['UNKNOWN_COLUMN', []]);
});

it('passes every path of a spec through the caller', async () => {
  const at = folderWith({ 't.csv': 'x\n1\n' });
  const asked = new Set<string>();
  const resolve = (path: string, purpose: string) => (asked.add(`${purpose} ${path}`), at(path));
  const spec = { tables: { t: { path: 't.csv', badRows: 'bad.csv' } }, output: 'out.csv' };
  await writeSpecOutput(spec, { files: { resolve } });
  await failureOf(() =>
    runSpec({ ...spec, steps: [{ categorize: { xml: 'rules.xml' } }] }, { files: { resolve } }),
  );
  expect([...asked].sort()).toEqual([
    'read rules.xml',
    'read t.csv',
    'write bad.csv',
    'write out.csv',
  ]);
  expect(existsSync(at('out.csv'))).toBe(true);
});

it('never saves bad rows over an input', async () => {
  const path = folderWith({ 'u.csv': 'x\n1\n', 't.csv': 'x,y\n1\n' });
  const tables = { t: { path: path('t.csv'), badRows: path('u.csv') }, u: path('u.csv') };
  await failureOf(() => runSpec({ tables, input: 't' }, { onWarning }));
  expect(readFileSync(path('u.csv'), 'utf8')).toBe('x\n1\n');
});

it.each([{ table: 'db.sales' }, { path: 's3a://bucket/sales' }])(
  'leaves %j to Spark',
  async (t) => {
    expect((await failureOf(() => runSpec({ tables: { t } }))).message).toContain(
      'needs the spark engine',
    );
  },
);
