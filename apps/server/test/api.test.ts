import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { openApiDocument } from '../src/index.js';
import { PATIENCE, TOKEN, clientOf, newFolder, packSpec, serve, usesServers } from './harness.js';
import type { TestServer } from './harness.js';
import { withEntry } from './zip.js';

usesServers();

const SPEC = { tables: { rows: 'rows.csv' }, steps: [{ derive: { twice: '2 * x' } }] };
const LIMITS = ['--max-artifact-mb', '2', '--max-expanded-mb', '3', '--max-body-mb', '1'];
const NO_ID = '00000000-0000-4000-8000-000000000000';

const top = newFolder({ 'data/files/rows.csv': 'x\n1\n2\n' });
const data = join(top, 'data');
let server: TestServer;
let artifact: Uint8Array;

beforeAll(async () => {
  server = await serve(data, LIMITS);
  artifact = await packSpec(SPEC);
});

async function operations() {
  const { paths } = await server.get('/openapi.json');
  return Object.entries<object>(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, operation })),
  );
}

it('listens on loopback, and states its limits', async () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect(await server.get('/server')).toMatchObject({
    allowCode: false,
    limits: { artifactMegabytes: 2, bodyMegabytes: 1, queue: 100, runSeconds: 3600 },
  });
});

it('describes every route in an OpenAPI document whose references all resolve', async () => {
  const document = await server.get('/openapi.json');
  expect(document).toEqual(JSON.parse(JSON.stringify(await openApiDocument())));
  expect((await operations()).map(({ operation }) => operation.operationId).sort()).toEqual([
    'addEvents',
    ...['cancelRun', 'createEngine', 'createInstance', 'deleteEngine', 'deleteInstance'],
    ...[
      'deleteRun',
      'getEngine',
      'getFeatures',
      'getInstance',
      'getOpenApi',
      'getResult',
      'getRun',
      'getServer',
    ],
    ...['listEngines', 'listInstances', 'listRuns', 'score', 'startRun'],
  ]);
  const references = [...JSON.stringify(document).matchAll(/"\$ref":"[^"]*?(\w+)"/g)];
  expect(references.length).toBeGreaterThan(17);
  for (const [, name] of references) expect(document.components.schemas).toHaveProperty(name);
  const { content } = document.paths['/v1/runs'].post.requestBody;
  expect(content['application/json'].schema.required).toEqual(['instanceId']);
});

it('needs the token on every route', async () => {
  const routes = [...(await operations()), { method: 'get', path: '/v1/unknown' }];
  for (const { method, path } of routes) {
    const url = server.url + path.replace('{id}', NO_ID);
    for (const authorization of [undefined, 'Bearer ', `Bearer ${TOKEN}x`, `Basic ${TOKEN}`]) {
      const response = await fetch(url, {
        method,
        headers: authorization ? { authorization } : {},
      });
      expect([path, response.status]).toEqual([path, 401]);
      expect(response.headers.get('www-authenticate')).toBe('Bearer');
    }
  }
});

it('never logs a token, wherever a client puts it', async () => {
  await server.call('GET', `/engines/${TOKEN}?token=${TOKEN}`);
  await server.call('POST', `/${TOKEN}/%zz`, { token: TOKEN });
  await clientOf(server.url, 'a-token-of-another-server').call('DELETE', `/runs/${NO_ID}`);
  await server.call('POST', `/runs/${NO_ID}/cancel`);
  await expect.poll(server.log, PATIENCE).toContain('POST /v1/runs/:id/cancel 404');
  expect(server.log()).not.toContain('a-token');
});

it.each([
  ['POST', '/engines', new Uint8Array(0), /^400 INVALID_REQUEST .*empty/],
  ['POST', '/instances', { engineId: NO_ID, tabels: {} }, /^400 INVALID_REQUEST .*tabels/],
  ['POST', '/instances', '{"engineId"', /^400 INVALID_REQUEST .*JSON/],
  ['POST', '/instances', new Uint8Array(2), /^415 UNSUPPORTED_MEDIA_TYPE/],
  ['POST', '/instances', { engineId: NO_ID }, /^404 NOT_FOUND There is no engine/],
  ['POST', '/runs', { instanceId: NO_ID, snapshot: '2023-02-29' }, /^400 .*snapshot/],
  ['POST', '/runs', { instanceId: NO_ID, destination: 'pipeline', format: 'csv' }, /^400 .*format/],
  ['POST', `/runs/${NO_ID}/cancel`, '', /^404 NOT_FOUND There is no run/],
  ['GET', '/runs/..%2Ffiles/result', undefined, /^404 NOT_FOUND There is no run/],
  ['DELETE', '/engines/..%2Ffiles', undefined, /^404 NOT_FOUND There is no engine/],
  ['PUT', '/instances', {}, /^405 METHOD_NOT_ALLOWED .*Use GET, HEAD, POST/],
  ['GET', `/instances/${NO_ID}/score?x=1`, undefined, /^405 METHOD_NOT_ALLOWED .*Use POST/],
  ['PUT', '/nothing', {}, /^404 NOT_FOUND There is no such route/],
  ['POST', '/instances', '{"__proto__":{"a":12345678901234567890}}', /^400 INVALID_REQUEST/],
  ['GET', `/runs/${NO_ID}?wait=61`, undefined, /^400 .*wait/],
])('refuses %s %s with %j', async (method, path, body, refusal) => {
  expect(await server.refusal(method, path, body)).toMatch(refusal);
});

it('names the methods of a route that was called with another', async () => {
  expect((await server.call('DELETE', '/server')).headers.get('allow')).toBe('GET, HEAD');
});

it('keeps a setting of 64 bits exactly', async () => {
  const engine = await server.post('/engines', artifact);
  const body = `{"engineId":"${engine.id}","set":{"steps.0.derive.twice":9007199254740993}}`;
  const instance = await server.post('/instances', body);
  const run = await server.run(instance.id, { format: 'csv' });
  expect(await server.result(run.id)).toContain('1,9007199254740993');
  await server.call('DELETE', `/engines/${engine.id}?cascade=true`);
});

it('refuses bodies over their limits', async () => {
  const upload = await server.refusal('POST', '/engines', new Uint8Array(2 * 2 ** 20 + 1));
  expect(upload).toMatch(/^413 BODY_TOO_LARGE .*2 MB \(--max-artifact-mb\)/);
  for (const path of ['/instances', `/instances/${NO_ID}/score`]) {
    const refusal = await server.refusal('POST', path, ' '.repeat(2 ** 20 + 1));
    expect(refusal).toMatch(/^413 BODY_TOO_LARGE .*1 MB \(--max-body-mb\)/);
  }
});

it('gives its refusal to a client that is still sending', async () => {
  const upload = new Uint8Array(20 * 2 ** 20);
  for (let attempt = 0; attempt < 8; attempt++) {
    expect(await server.refusal('POST', '/engines', upload)).toMatch(/^413 BODY_TOO_LARGE/);
  }
});

it('refuses bad archives, and keeps nothing of them', async () => {
  const upload = (bytes: Uint8Array) => server.refusal('POST', '/engines', bytes);
  expect(await upload(artifact.subarray(0, 100))).toMatch(/^422 INVALID_DATA/);
  const bomb = withEntry(artifact, 'files/zeros.csv', new Uint8Array(4 * 2 ** 20));
  expect(await upload(bomb)).toMatch(/^422 LIMIT_EXCEEDED/);
  const climber = withEntry(artifact, '../../../escaped.csv', new Uint8Array(1));
  expect(await upload(climber)).toMatch(/^422 INVALID_DATA .*escaped/);
  expect(readdirSync(top)).toEqual(['data']);
  expect(['engines', 'temporary'].flatMap((name) => readdirSync(join(data, name)))).toEqual([]);
});

it('refuses bad settings, and lists and deletes what it has accepted', async () => {
  const first = await server.post('/engines?name=first', artifact);
  const second = await server.post('/engines', artifact);
  expect(first).toMatchObject({ kind: 'spec', isFitted: false, input: 'rows', hash: second.hash });
  expect(await server.get('/engines?limit=1&offset=1')).toEqual({ items: [first], total: 2 });

  const bad = { engineId: first.id, set: { timeZone: 'Mars/Olympus' } };
  expect(await server.refusal('POST', '/instances', bad)).toMatch(/^422 INVALID_TIME_ZONE/);
  const config = [{ name: 'fp', parameters: [{ key: 'steps.derive.twice', value: 'x + x + x' }] }];
  const instance = await server.post('/instances', { engineId: first.id, config });
  const run = await server.run(instance.id, { format: 'csv' });
  expect(await server.result(run.id)).toBe('x,twice\n1,3\n2,6\n');
  const { items } = await server.get(`/runs?instanceId=${instance.id}`);
  expect(items).toMatchObject([{ id: run.id, status: 'succeeded' }]);
  expect((await server.get(`/runs?instanceId=${NO_ID}`)).total).toBe(0);
  expect((await server.get(`/instances?engineId=${second.id}`)).total).toBe(0);

  expect(await server.refusal('DELETE', `/engines/${first.id}`)).toMatch(/^409 IN_USE/);
  expect(await server.refusal('DELETE', `/instances/${instance.id}`)).toMatch(/^409 IN_USE/);
  expect((await server.call('DELETE', `/engines/${first.id}?cascade=true`)).status).toBe(204);
  expect(await server.refusal('GET', `/runs/${run.id}`)).toMatch(/^404/);
  const kept = ['engines', 'instances', 'runs'].flatMap((name) => readdirSync(join(data, name)));
  expect(kept).toEqual([second.id]);
});
