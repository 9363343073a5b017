// These start processes on the built package.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { Redis } from 'ioredis';
import { describe, expect, it, vi } from 'vitest';
import { dayOf, fitted, payment, specOf } from './payments.js';
import { DURABLE, HAS_REDIS, freePort, isAvailable, usesStores } from './stores.js';

const { newFolder, newStore, open, startRedis } = usesStores();

const CHILD = fileURLToPath(new URL('add-in-child.js', import.meta.url));
const PATIENCE = { timeout: 30_000, interval: 20 };
const spec = specOf({
  features: { n: { agg: 'count', of: 'shop' }, spend: { agg: 'sum', of: 'amount' } },
});
const [, { state }] = await fitted(spec);

function startAdding(store: string, batches: object, before = 'true') {
  const request = JSON.stringify({ spec, options: { state, store }, first: 0, ...batches });
  const child = spawn('sh', ['-c', `${before}; exec "$@"`, 'sh', process.execPath, CHILD, request]);
  const lines: string[] = [];
  createInterface(child.stdout).on('line', (line) => lines.push(line));
  return { child, lines, ended: once(child, 'close') };
}

/** The number of batches, of which each card must have every one. */
async function batchCount(live) {
  const rows = await live.get(Array.from({ length: 20 }, (_, card) => payment(0, `c${card}`, 1)));
  const counts = new Set(rows.flatMap((row) => [row.n_24h, row.spend_24h]));
  expect(counts.size).toBe(1);
  return [...counts][0] as number;
}

describe.each((['folder', 'redis'] as const).filter(isAvailable))('%s', (kind) => {
  it('loses nothing that was acknowledged to kill -9, and has no half batch', async () => {
    const store = (await newStore(kind))!;
    let first = 0;
    for (const least of [3, 40]) {
      const { child, lines, ended } = startAdding(store, { first, count: 5000 });
      await vi.waitUntil(() => lines.length >= least, PATIENCE);
      child.kill('SIGKILL');
      await ended;
      const live = await open(spec, { state, store });
      const count = await batchCount(live);
      expect([0, 1]).toContain(count - first - lines.length);
      await live.close();
      first = count;
    }
  });

  it('lets two processes write while a third reads whole batches', async () => {
    const store = (await newStore(kind))!;
    const live = await open(spec, { state, store });
    const writers = [0, 100].map((first) => startAdding(store, { first, count: 100 }));
    let isWriting = true;
    void Promise.all(writers.map(({ ended }) => ended)).then(() => (isWriting = false));
    while (isWriting) {
      const acknowledged = writers[0].lines.length + writers[1].lines.length;
      expect(await batchCount(live)).toBeGreaterThanOrEqual(acknowledged);
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    expect(await batchCount(live)).toBe(200);
  });
});

it('keeps a folder whole when its disk is full', async () => {
  const store = newFolder();
  // A limit on the size of files fails a write as a full disk does, and needs no mount.
  const { lines, ended } = startAdding(store, { count: 500, padding: 2000 }, 'ulimit -f 4000');
  expect(await ended).toEqual([0, null]);
  expect(lines.at(-1)).toMatch(/^Cannot write ".*": /);
  const live = await open(spec, { state, store });
  expect(await batchCount(live)).toBe(lines.length - 1);
  expect(lines.length).toBeGreaterThan(2);
});

describe.runIf(HAS_REDIS)('Redis', () => {
  const start = async (flags?: string[]) => {
    const redis = await startRedis(flags);
    const codes: string[] = [];
    const live = await open(spec, {
      state,
      store: redis.url,
      onWarning: ({ code }) => codes.push(code),
    });
    await live.add('payments', [payment(1, 'a', 0, 10)]);
    return { redis, live, codes };
  };
  const command = async (url: string, name: string, ...values: string[]) => {
    const client = new Redis(url);
    return client.call(name, ...values).finally(() => client.disconnect());
  };

  it('fails while it is away, and has every row once it is back', async () => {
    const { redis, live, codes } = await start();
    await redis.kill();
    await expect(dayOf(live, 'a', 1)).rejects.toThrow('Cannot use Redis at 127.0.0.1');
    await expect(live.add('payments', [payment(2, 'a', 0)])).rejects.toThrow('Cannot use Redis');
    await redis.restart();
    expect(await vi.waitFor(() => dayOf(live, 'a', 1), PATIENCE)).toEqual([1, 10]);
    expect(codes).toEqual([]);
  });

  it.each(['empty', 'older'])('gives no features after it comes back %s', async (how) => {
    const { redis, live, codes } = await start([]);
    if (how === 'older') await command(redis.url, 'SAVE');
    await live.add('payments', [payment(2, 'a', 0)]);
    await redis.kill();
    await redis.restart();
    await vi.waitFor(() => expect(dayOf(live, 'a', 1)).rejects.toThrow('are gone'), PATIENCE);
    expect(codes).toEqual(['STORE_NOT_DURABLE']);
  });

  it('gives up on one that does not answer', async () => {
    const { redis, live } = await start();
    redis.child.kill('SIGSTOP');
    await Promise.all([
      expect(dayOf(live, 'a', 1)).rejects.toThrow('timed out'),
      expect(live.add('payments', [payment(2, 'a', 0)])).rejects.toThrow('timed out'),
      expect(open(spec, { state, store: redis.url })).rejects.toThrow('Cannot use Redis'),
    ]);
  });

  it('takes no part of a batch when its memory is full', async () => {
    const { redis, live } = await start(DURABLE);
    await command(redis.url, 'CONFIG', 'SET', 'maxmemory', '1');
    await expect(live.add('payments', [payment(2, 'a', 0)])).rejects.toThrow('OOM');
    expect(await dayOf(live, 'a', 1)).toEqual([1, 10]);
  });

  it('names the address that it cannot reach, without the password', async () => {
    const port = await freePort();
    const error = await open(spec, { state, store: `redis://:secret@127.0.0.1:${port}` }).catch(
      (own) => own,
    );
    expect(error.message).toContain(`Cannot use Redis at 127.0.0.1:${port}: connect ECONNREFUSED`);
    expect(error.message).not.toContain('secret');
  });
});
