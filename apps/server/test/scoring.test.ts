import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTable } from '@featureloom/io';
import { fitSpec } from '@featureloom/pipeline';
import { loadSpec } from '@featureloom/pipeline/node';
import { beforeAll, expect, it, vi } from 'vitest';
import { PATIENCE, newFolder, packSpec, serve, writeFiles, usesServers } from './harness.js';
import type { TestServer } from './harness.js';

usesServers();

const SALES = `id,at,day,product,amount,note
9007199254740992,2024-03-01T10:00:00.000001,2024-03-01,007,1.5,red shoe
9007199254740993,2024-03-10T12:00:00,2024-03-10,7,10,
9007199254740993,2024-03-20T12:00:00,,007,,blue
-9223372036854775808,2024-01-05T00:00:00,2024-01-05,7,0.1,
,2024-03-02T00:00:00,2024-03-02,9,4,hat
`;
const FILES = { 'sales.csv': SALES, 'products.csv': 'product,kind\n007,toy\n7,food\n' };

const SPEC = {
  timeZone: 'America/New_York',
  tables: { sales: 'sales.csv', products: 'products.csv' },
  input: 'sales',
  steps: [
    { join: { table: 'products', on: 'product' } },
    {
      aggregate: {
        by: ['id'],
        time: 'at',
        snapshot: '2024-03-31',
        features: {
          spend: { agg: 'sum', of: 'amount' },
          seen: { agg: 'min', of: 'at', multiply: false },
          day: { agg: 'max', of: 'day', multiply: false },
          note: { agg: 'first', of: 'note', multiply: false },
        },
        windows: ['1m'],
        categories: { kind: 'auto' },
      },
    },
    { derive: { big: 'spend_1m > 5' } },
    {
      transform: [
        { op: 'tokenize', of: 'note', as: 'words' },
        { op: 'hashingTF', of: 'words', as: 'terms' },
      ],
    },
  ],
  output: 'out/features.csv',
};

/** The file's rows as JSON text, with the ids as bare numbers. */
const ROWS = SALES.trim()
  .split('\n')
  .slice(1)
  .map((line) => {
    const [id, at, day, product, amount, note] = line.split(',').map((cell) => cell || null);
    const rest = JSON.stringify({ at, day, product, note }).slice(1);
    return `{"id":${id},"amount":${amount},${rest}`;
  });

const data = newFolder();
const files = writeFiles(join(data, 'files'), FILES);
let server: TestServer;
let engineId: string;
let instanceId: string;

const path = () => `/instances/${instanceId}/score`;
const score = (rows: string[], more = '') => server.post(path(), `{"rows":[${rows}]${more}}`);

beforeAll(async () => {
  const project = newFolder({ ...FILES, 'features.json': JSON.stringify(SPEC) });
  const state = await fitSpec(await loadSpec(join(project, 'features.json')));
  server = await serve(data);
  engineId = (await server.post('/engines', await packSpec(SPEC, FILES, { state }))).id;
  instanceId = (await server.post('/instances', { engineId })).id;
});

it('gives what a run gives, with ids, times and nulls intact', async () => {
  const run = await server.run(instanceId, { format: 'jsonl' });
  expect(run).toMatchObject({ fit: false, manifest: { output: { rowCount: 4 } } });
  const lines = (await server.result(run.id)).trim().split('\n');
  const batch = lines.map((line) => JSON.parse(line.replace(/"id":(-?\d+)/, '"id":"$1"')));
  const { rows, columns } = await score(ROWS);
  expect(rows).toEqual(batch);
  expect(columns.map(({ name }) => name)).toEqual(Object.keys(batch[0]));
  expect(columns).toContainEqual({ name: 'id', type: 'integer' });
  expect(rows.map(({ id, spend_1m, seen, day, big }) => [id, spend_1m, seen, day, big])).toEqual([
    ['-9223372036854775808', 0, '2024-01-05T00:00:00-05:00', '2024-01-05', false],
    ['9007199254740992', 1.5, '2024-03-01T10:00:00.000001-05:00', '2024-03-01', false],
    ['9007199254740993', 10, '2024-03-10T12:00:00-04:00', '2024-03-10', true],
    [null, 4, '2024-03-02T00:00:00-05:00', '2024-03-02', false],
  ]);
});

it('keeps the fitted columns for one row or none, and each answer with its call', async () => {
  const [all, none, ...single] = await Promise.all([
    score(ROWS),
    score([]),
    ...[3, 0, 4].map((row) => score([ROWS[row]])),
  ]);
  expect(none).toMatchObject({ columns: all.columns, rows: [] });
  expect(single.flatMap(({ rows }) => rows)).toEqual([0, 1, 3].map((row) => all.rows[row]));
  expect(single[2].warnings).toMatchObject([{ code: 'EMPTY_JOIN' }]);
});

it('takes an id as digits, a snapshot, and rows for any table', async () => {
  const sale = ROWS[1].replace(/\d{16}/, '"$&"');
  const [later] = (await score([sale], ',"snapshot":"2024-04-30"')).rows;
  expect(later).toMatchObject({ id: '9007199254740993', spend_1m: 0 });
  const products = ',"tables":{"products":[{"product":"7","kind":"toy"}]}';
  expect((await score([sale], products)).rows).toMatchObject([{ spend_1m_kind_toy: 10 }]);
  expect((await score([sale])).rows).toMatchObject([{ spend_1m_kind_toy: 0 }]);
});

it.each([
  ['{"rows": [', /^400 INVALID_REQUEST .*not JSON/],
  ['{}', /^400 INVALID_REQUEST .*"rows" or "tables"/],
  ['{"rows": [], "snapshto": "2024-01-01"}', /^400 INVALID_REQUEST .*snapshto/],
  ['{"rows": [], "tables": {"sales": []}}', /^400 INVALID_REQUEST .*both/],
  ['{"tables": {"sale": []}}', /^422 .*Did you mean "sales"/],
  ['{"rows": [5]}', /^422 INVALID_DATA Row 1/],
  [`{"rows": [${ROWS[0].replace('"2024-03-01"', '"2024-02-30"')}]}`, /^422 .*2024-02-30/],
  [`{"rows": [${ROWS[0].replace(/\d{16}/, '9223372036854775808')}]}`, /^422 .*9223372036854775808/],
])('refuses %s', async (body, refusal) => {
  expect(await server.refusal('POST', path(), body)).toMatch(refusal);
});

it('runs on DuckDB with other tables and another day, into a Parquet file', async () => {
  writeFiles(files, { 'june.csv': SALES.replace('2024-03-10T', '2024-06-10T') });
  const { id } = await server.post('/instances', { engineId, set: { engine: 'duckdb' } });
  const run = await server.run(id, { tables: { sales: 'june.csv' }, snapshot: '2024-06-30' });
  expect(run.manifest.engine.name).toBe('duckdb');
  const { bytes, headers } = await server.call('GET', `/runs/${run.id}/result`);
  expect(headers.get('content-type')).toBe('application/vnd.apache.parquet');
  const table = await readTable(join(newFolder({ 'r.parquet': bytes }), 'r.parquet'));
  expect([...table.array('spend_1m')]).toEqual([0, 0, 10, 0]);
  expect(table.get('id', 2)).toBe(9007199254740993n);
});

it("writes the spec's own output when asked to", async () => {
  const run = await server.run(instanceId, { destination: 'pipeline' });
  expect(readFileSync(join(files, 'out/features.csv'), 'utf8')).toContain('\n9007199254740993,');
  expect(await server.refusal('GET', `/runs/${run.id}/result`)).toMatch(/^409 NO_RESULT/);
});

it('refuses state of another spec, and scores after a run has fitted anew', async () => {
  const set = { 'steps.derive.big': 'spend_1m > 1' };
  expect(await server.refusal('POST', '/instances', { engineId, set })).toMatch(/INVALID_STATE/);
  const { id } = await server.post('/instances', { engineId, set, refit: true });
  const call = ['POST', `/instances/${id}/score`, `{"rows":[${ROWS[0]}]}`] as const;
  expect(await server.refusal(...call)).toMatch(/^409 NOT_FITTED/);
  const unfitted = await server.refusal('POST', '/runs', { instanceId: id, fit: false });
  expect(unfitted).toMatch(/^409 NOT_FITTED/);
  const run = await server.run(id);
  expect((await server.call(...call)).body.rows).toMatchObject([{ big: true }]);
  expect(await server.refusal('DELETE', `/runs/${run.id}`)).toMatch(/^409 IN_USE/);

  writeFiles(files, { 'new.csv': 'product,kind\n007,game\n' });
  await server.run(id, { tables: { products: 'new.csv' } });
  expect((await server.call(...call)).body.rows[0]).toHaveProperty('spend_1m_kind_game');
  expect((await server.call('DELETE', `/runs/${run.id}`)).status).toBe(204);
});

it('reads a lookup table again once it has changed', async () => {
  expect((await score([ROWS[1]])).rows).toMatchObject([{ spend_1m_kind_food: 10 }]);
  writeFiles(files, { 'products.csv': 'product,kind\n007,food\n7,toy\n' });
  await vi.waitFor(
    async () => expect((await score([ROWS[1]])).rows).toMatchObject([{ spend_1m_kind_toy: 10 }]),
    PATIENCE,
  );
});

it('reads a file to score in the notations that a fitting run has found', async () => {
  writeFiles(files, { 'paid.csv': 'day,paid\n25/04/2024,"1.250,50"\n' });
  const engine = await server.post('/engines', await packSpec({ tables: { t: 'paid.csv' } }));
  const instance = await server.post('/instances', { engineId: engine.id });
  await server.run(instance.id, { fit: true });
  writeFiles(files, { 'paid.csv': 'day,paid\n03/04/2024,2.500\n' });
  const run = await server.run(instance.id, { fit: false, format: 'csv' });
  expect(await server.result(run.id)).toContain('2024-04-03,2500');
});
