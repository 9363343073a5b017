// Every file and listener that these pipelines aim at is made here.
import { once } from 'node:events';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { AddressGuard } from '../src/guards/address-guard.js';
import { FileGuard } from '../src/guards/file-guard.js';
import { limitsOf } from '../src/options.js';
import { JobRunner } from '../src/worker/job-runner.js';
import { PATIENCE, newFolder, packSpec, packTransformer, serve, usesServers } from './harness.js';
import type { TestServer } from './harness.js';

usesServers();

const top = newFolder({
  'outside/secret.csv': 'x\noutside\n',
  'outside/rules.xml': '<rules/>',
  'data/files/rows.csv': 'x,y\n../../../../outside/x,1\n',
  'data/files/good/a.csv': 'x\n1\n',
  'data/files/mixed/a.csv': 'x\n1\n',
  'data/files/..odd/a.csv': 'x\n1\n',
});
const [outside, data, files] = ['outside', 'data', 'data/files'].map((name) => join(top, name));
mkdirSync(join(files, 'links'));
mkdirSync(join(files, 'deep'));
for (const [link, target] of Object.entries({
  'links/file.csv': join(outside, 'secret.csv'),
  'links/folder': outside,
  'links/records': data,
  'links/dangling.csv': join(outside, 'new.csv'),
  'links/root': files,
  'mixed/b.csv': join(outside, 'secret.csv'),
  'deep/inner': join(files, 'mixed'),
  'good/same.csv': join(files, 'good/a.csv'),
  'good/loop': join(files, 'good'),
})) {
  symlinkSync(target, join(files, link));
}

async function listener() {
  const socket = createServer((connection) => {
    seen.connections++;
    connection.destroy();
  });
  await once(socket.listen(0, '127.0.0.1'), 'listening');
  afterAll(() => void socket.close());
  const seen = { connections: 0, address: `127.0.0.1:${(socket.address() as AddressInfo).port}` };
  return seen;
}
const [forbidden, configured] = [await listener(), await listener()];

const SPEC = { tables: { rows: 'rows.csv' }, steps: [{ filter: 'x is not null' }] };
const isUntouched = () => expect(readdirSync(outside).sort()).toEqual(['rules.xml', 'secret.csv']);

describe('the file guard', () => {
  const guard = new FileGuard(files);

  it.each([
    ...['../token', '../runs', '..', '../files-2/a.csv', 'good/../../format.json', 'a\0.csv'],
    ...[join(outside, 'secret.csv'), 'links/file.csv', 'links/folder/secret.csv'],
    ...['links/records/token', 'links/dangling.csv', 'links/folder/new/a.csv', 'mixed', 'deep'],
  ])('keeps %j from being read or written', (path) => {
    expect(() => guard.resolve(path, 'read')).toThrow(/"files" folder/);
    expect(() => guard.resolve(path, 'write')).toThrow(/"files" folder/);
  });

  it.each([
    ...['../*.json', 'mixed/*.csv', 'deep/**', 'link?/folder/*.csv', 'good/*/../../../token'],
    ...['good/{..,a}/{..,b}/token', `good/{${outside},a}/secret.csv`, 'good/*\\.\\./token'],
  ])('refuses the glob %j', (path) => {
    expect(() => guard.resolve(path, 'read')).toThrow(/"files" folder/);
  });

  it.each(['.', 'links/root'])('refuses to replace %j', (path) => {
    expect(() => guard.resolve(path, 'write')).toThrow(/whole folder/);
  });

  it.each(['good', 'good/*.csv', 'good/{a,b}.csv', 'good/same.csv', 'mixed/a.csv', 'new/a.csv'])(
    'admits %j',
    (path) => expect(guard.resolve(path, 'read')).toBe(join(files, path)),
  );

  it('admits a name that only looks like a way out', () => {
    expect(guard.resolve('..odd/a.csv', 'read')).toBe(join(files, '..odd/a.csv'));
  });
});

describe('the address guard', () => {
  const bucket = `s3a://${configured.address}/sales`;
  const remote = `sc://${configured.address}/;token=secret`;
  const guard = new AddressGuard(remote, [bucket, 'warehouse']);

  it("gives the operator's address, whatever parameters a pipeline adds", () => {
    expect(guard.remoteFor(undefined)).toBe(remote);
    expect(guard.remoteFor(`sc://${configured.address}/;use_ssl=false`)).toBe(remote);
  });

  it('admits what lies within an allowed location, and nothing beside it', () => {
    expect(guard.checkUrl(`${bucket}/2024/*.parquet`)).toBe(`${bucket}/2024/*.parquet`);
    for (const rest of ['-private', '/../private', '/%2e%2e/private', '/{a,b}']) {
      expect(() => guard.checkUrl(bucket + rest)).toThrow(/allow-location/);
    }
    guard.checkCatalogTable('warehouse.sales');
    for (const name of ['warehouse2.sales', 'sales', `warehouse.\`${outside}\``]) {
      expect(() => guard.checkCatalogTable(name)).toThrow(/allow-location/);
    }
  });
});

const [PATH, ADDRESS] = ['PATH_NOT_ALLOWED', 'ADDRESS_NOT_ALLOWED'];
const spark = (options: object) => ({ engine: { name: 'spark', ...options } });
const ESCAPES: [string, object, string][] = [
  ['a table', { tables: { rows: '../format.json' } }, PATH],
  ['one of a list of paths', { tables: { rows: { path: ['rows.csv', '../format.json'] } } }, PATH],
  ['a table behind a link', { tables: { rows: 'mixed/*.csv' } }, PATH],
  ['bad rows', { tables: { rows: { path: 'rows.csv', badRows: 'links/folder/b.csv' } } }, PATH],
  ['an output', { output: '../../outside/out.csv' }, PATH],
  ['an output among the records', { output: { path: '../runs', partitionBy: ['y'] } }, PATH],
  ['a spill folder', { engine: { name: 'duckdb', temporaryDirectory: outside } }, PATH],
  ['a Spark server', spark({ remote: `sc://${forbidden.address}` }), ADDRESS],
  ['a web table', { tables: { rows: `http://${forbidden.address}/a.parquet` } }, ADDRESS],
  ['a file URL', { ...spark({}), tables: { rows: `file://${outside}` } }, ADDRESS],
  ['a catalog table', { ...spark({}), tables: { rows: { table: 'hr.pay' } } }, ADDRESS],
  ['a catalog output', { ...spark({}), output: { table: 'hr.pay' } }, ADDRESS],
  ['a cluster output', { ...spark({}), output: `hdfs://${forbidden.address}/a` }, ADDRESS],
  ['checkpoints', spark({ checkpointFolder: `hdfs://${forbidden.address}/a` }), ADDRESS],
];

describe('a worker', () => {
  const remote = `sc://${configured.address}`;
  const policy = { filesFolder: files, temporaryFolder: top, allowCode: true, remote };
  const runner = new JobRunner({ ...policy, allowLocations: [], limits: limitsOf() }, {});
  const run = async (artifact: Uint8Array, settings = {}) => {
    const artifactFile = join(newFolder({ artifact }), 'artifact');
    return runner.run({ setup: { artifactFile, settings, state: 'none' } });
  };

  it.each(ESCAPES)('refuses %s, packed or configured', async (_what, change, code) => {
    const spec = { ...SPEC, output: 'out.csv' };
    await expect(run(await packSpec({ ...spec, ...change }))).rejects.toMatchObject({ code });
    await expect(run(await packSpec(spec), { set: change })).rejects.toMatchObject({ code });
    isUntouched();
    expect([forbidden.connections, configured.connections]).toEqual([0, 0]);
  });

  it('holds the tables of an included file to the folder, and reads no further file', async () => {
    const spec = { include: 'shared/tables.yaml', output: 'out.csv' };
    const packed = (path: string) =>
      packSpec(spec, { 'shared/tables.yaml': `tables: { rows: ${path} }` });
    await expect(run(await packed('../../format.json'))).rejects.toMatchObject({ code: PATH });
    const artifact = await packed('../rows.csv');
    expect((await run(artifact)).manifest.output).toMatchObject({ rowCount: 1 });
    const set = { include: join(outside, 'rules.xml') };
    await expect(run(artifact, { set })).rejects.toThrow('No other file can be included');
  });

  it('reads a table that is inside the artifact, unless settings replace it', async () => {
    const spec = { tables: { rows: join(outside, 'secret.csv') }, output: 'included.csv' };
    const artifact = await packSpec(spec, {}, { include: ['rows'] });
    expect((await run(artifact)).manifest.output).toMatchObject({ rowCount: 1 });
    const set = { 'tables.rows.badRows': '../bad.csv' };
    for (const settings of [{ tables: spec.tables }, { set }]) {
      await expect(run(artifact, settings)).rejects.toMatchObject({ code: PATH });
    }
  });

  it('takes XML rules from the artifact alone', async () => {
    for (const xml of [join(outside, 'rules.xml'), 'links/folder/rules.xml']) {
      const set = { steps: [{ categorize: { xml } }], output: 'out.csv' };
      await expect(run(await packSpec(SPEC), { set })).rejects.toThrow(/artifact/);
    }
  });

  it('keeps partitions within the output, whatever their names and values', async () => {
    const partitionBy = async (name: string) => {
      const output = { path: 'parts', partitionBy: [name] };
      return run(await packSpec({ ...SPEC, steps: [{ rename: { x: name } }], output }));
    };
    await expect(partitionBy('../../../outside/x')).rejects.toThrow('hidden folders');
    await partitionBy('x/../../../../outside/x');
    expect(readdirSync(join(files, 'parts')).filter((part) => part.includes('='))).toHaveLength(1);
    isUntouched();
  });

  it('holds the built-in loader and saver to the folder', async () => {
    const artifact = await packTransformer('');
    for (const key of ['input.path', 'output.path']) {
      const set = { 'output.path': 'out.csv', [key]: join(outside, 'secret.csv') };
      await expect(run(artifact, { set })).rejects.toMatchObject({ code: PATH });
    }
  });
});

describe('the server', () => {
  let server: TestServer;
  let engineId: string;
  beforeAll(async () => {
    server = await serve(data);
    engineId = (await server.post('/engines', await packSpec(SPEC))).id;
  });

  it('refuses an instance or a run that reaches out, and records neither', async () => {
    const refuse = (settings: object) =>
      server.refusal('POST', '/instances', { engineId, ...settings });
    expect(await refuse({ tables: { rows: '../format.json' } })).toMatch(/^403 PATH_NOT_ALLOWED/);
    const set = spark({ remote: `sc://${forbidden.address}` });
    expect(await refuse({ set })).toMatch(/^403 ADDRESS_NOT_ALLOWED .*--remote/);
    const { id: instanceId } = await server.post('/instances', { engineId });
    const run = { instanceId, tables: { rows: 'links/file.csv' } };
    expect(await server.refusal('POST', '/runs', run)).toMatch(/^403 PATH_NOT_ALLOWED/);
    expect((await server.get('/instances')).total).toBe(1);
    expect((await server.get('/runs')).total).toBe(0);
    expect(forbidden.connections).toBe(0);
  });

  it('sees a link that was made after the instance', async () => {
    const { id } = await server.post('/instances', { engineId, tables: { rows: 'late.csv' } });
    symlinkSync(join(outside, 'secret.csv'), join(files, 'late.csv'));
    expect(await server.run(id)).toMatchObject({ status: 'failed', error: { code: PATH } });
  });

  it("connects to the operator's address and to no other", async () => {
    await server.stop();
    server = await serve(data, ['--remote', `sc://${configured.address}/;token=spark-secret`]);
    const set = spark({ remote: `sc://${forbidden.address}` });
    const refusal = await server.refusal('POST', '/instances', { engineId, set });
    expect(refusal).toMatch(/^403 ADDRESS_NOT_ALLOWED/);

    const { id: instanceId } = await server.post('/instances', { engineId, set: spark({}) });
    const { id } = await server.post('/runs', { instanceId });
    await vi.waitFor(() => expect(configured.connections).toBeGreaterThan(0), PATIENCE);
    const run = await server.post(`/runs/${id}/cancel`);
    expect(JSON.stringify(run) + server.log()).not.toContain('spark-secret');
    expect(forbidden.connections).toBe(0);
  });
});
