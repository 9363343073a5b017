import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { HAS_REDIS, usesStores } from '../../../packages/live/test/stores.js';
import { newFolder, packSpec, serve, usesServers, type TestServer } from './harness.js';

usesServers();
const { startRedis, open } = usesStores();

const PAYMENTS = 'id,card,time,amount\n1,a,2024-06-01T08:00:00,10.5\n2,b,2024-06-01T08:30:00,7\n';
const features = { n: { agg: 'count' }, spend: { agg: 'sum', of: 'amount' } };
const aggregate = { by: 'card', time: 'time', windows: ['24h'], features };
const SPEC = {
  timeZone: 'Europe/Paris',
  tables: { payments: { path: 'payments.csv', key: 'id' } },
  steps: [{ aggregate: { ...aggregate, events: 'payments', cutoffs: { time: 'time' } } }],
};

const payment = (id: number, card: string) => ({
  id,
  card,
  time: '2024-06-01T09:00:00',
  amount: 1,
});

async function fittedInstance(server: TestServer, spec: object = SPEC, settings = {}) {
  const id = await server.instanceOf(await packSpec(spec), settings);
  expect(await server.run(id)).toMatchObject({ status: 'succeeded' });
  return id;
}

async function dayOf(server: TestServer, id: string, card: string) {
  const rows = [{ ...payment(0, card), time: '2024-06-01T10:00:00' }];
  const [row] = (await server.post(`/instances/${id}/features`, { rows })).rows;
  return [row.n_24h, row.spend_24h];
}

describe.each(HAS_REDIS ? ['folder', 'redis'] : ['folder'])('on a %s store', (kind) => {
  it('serves 20 clients, keeps their events through a kill, and deletes them with the instance', async () => {
    const data = newFolder({ 'files/payments.csv': PAYMENTS });
    const redis = kind === 'redis' ? (await startRedis()).url : undefined;
    const start = () => serve(data, redis ? ['--redis', redis] : []);
    let server = await start();
    const id = await fittedInstance(server);
    expect(await dayOf(server, id, 'a')).toEqual([1, 10.5]);
    const client = async (_: unknown, own: number) => {
      for (let count = 1; count <= 10; count++) {
        const rows = [payment(100 * (own + 1) + count, `c${own}`)];
        expect(await server.post(`/instances/${id}/events`, { rows })).toEqual({
          added: 1,
          warnings: [],
        });
        expect(await dayOf(server, id, `c${own}`)).toEqual([count, count]);
      }
    };
    await Promise.all(Array.from({ length: 20 }, client));
    await server.stop('SIGKILL');
    server = await start();
    expect([await dayOf(server, id, 'a'), await dayOf(server, id, 'c7')]).toEqual([
      [1, 10.5],
      [10, 10],
    ]);
    expect(existsSync(join(data, 'instances', id, 'live'))).toBe(!redis);

    const spec = {
      ...SPEC,
      tables: { payments: { path: join(data, 'files/payments.csv'), key: 'id' } },
    };
    const seen = async () => {
      const live = await open(spec, {
        store: redis ? `${redis}#${id}` : join(data, 'instances', id, 'live'),
      });
      return live.remove('payments', { card: 'c7' }).finally(() => live.close());
    };
    expect((await server.call('DELETE', `/instances/${id}?cascade=true`)).status).toBe(204);
    expect(await seen()).toBe(0);
  });
});

it('answers for keys at an instant, and refuses what it cannot do', async () => {
  const server = await serve(newFolder({ 'files/payments.csv': PAYMENTS }));
  const spec = { ...SPEC, steps: [{ aggregate: { ...aggregate, snapshot: '2024-06-01' } }] };
  const unfitted = await server.instanceOf(await packSpec(spec));
  const id = await fittedInstance(server, spec, { live: { load: false, retain: '1d' } });
  const route = `/instances/${id}`;
  await server.post(`${route}/events`, { table: 'payments', rows: [payment(3, 'a')] });
  const ask = { rows: [{ card: 'a' }], at: '2024-06-01T09:00:01' };
  expect((await server.post(`${route}/features`, ask)).rows).toEqual([
    { card: 'a', n_24h: 1, spend_24h: 1 },
  ]);

  const refusals = [
    [
      `${route}/events`,
      { rows: [{ ...payment(4, 'a'), amount: 'x' }] },
      /^422 INVALID_DATA .*index 0 has "x" as "amount"/,
    ],
    [`${route}/events`, { rows: [], store: 'elsewhere' }, /^400 INVALID_REQUEST/],
    [`${route}/features`, { ...ask, at: '2024-05-01' }, /^422 INVALID_DATA .*"retain"/],
    [`/instances/${unfitted}/features`, ask, /^409 NOT_FITTED/],
    ['/instances', { engineId: id, live: { store: 'elsewhere' } }, /^400 INVALID_REQUEST/],
  ] as const;
  for (const [path, body, refusal] of refusals)
    expect(await server.refusal('POST', path, body)).toMatch(refusal);
  expect((await fetch(`${server.url}/v1${route}/features`, { method: 'POST' })).status).toBe(401);
});
