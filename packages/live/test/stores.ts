// The places for stores. Redis is started on loopback where `redis-server` is on the PATH.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { openLive } from '../src/index.js';

export const HAS_REDIS = spawnSync('redis-server', ['--version']).status === 0;
export const DURABLE = ['--appendonly', 'yes', '--appendfsync', 'always'];

export type StoreKind = 'memory' | 'folder' | 'redis';
export const STORE_KINDS: StoreKind[] = ['memory', 'folder', 'redis'];

export const isAvailable = (kind: StoreKind) => kind !== 'redis' || HAS_REDIS;

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Each test file calls this first: files share this module, so it cannot declare hooks itself. */
export function usesStores() {
  const cleanups: (() => unknown)[] = [];
  afterAll(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
  });
  const newFolder = () => {
    const folder = mkdtempSync(join(tmpdir(), 'featureloom-live-'));
    cleanups.push(() => rmSync(folder, { recursive: true, force: true }));
    return folder;
  };
  async function startRedis(flags = DURABLE, port?: number, folder = newFolder()) {
    port ??= await freePort();
    const place = ['--bind', '127.0.0.1', '--port', `${port}`, '--dir', folder];
    const child = spawn('redis-server', [...place, '--save', '', ...flags]);
    const closed = once(child, 'close');
    const kill = async () => {
      child.kill('SIGKILL');
      await closed;
    };
    cleanups.push(kill);
    let log = '';
    await new Promise((resolve, reject) => {
      child.stdout.on('data', (chunk) => (log += chunk).includes('Ready to accept') && resolve(0));
      closed.then(() => reject(new Error(log)));
    });
    const restart = () => startRedis(flags, port, folder);
    return { url: `redis://127.0.0.1:${port}`, child, kill, restart };
  }
  let shared: ReturnType<typeof startRedis> | undefined;
  let count = 0;
  return {
    newFolder,
    startRedis,
    async newStore(kind: StoreKind) {
      if (kind !== 'redis') return kind === 'folder' ? newFolder() : undefined;
      return `${(await (shared ??= startRedis())).url}#store${count++}`;
    },
    async open(...request: Parameters<typeof openLive>) {
      const live = await openLive(...request);
      cleanups.push(() => live.close());
      return live;
    },
  };
}
