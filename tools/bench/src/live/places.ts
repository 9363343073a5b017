// Empty stores for the benchmark. Redis is started on loopback, with the settings for durability.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { benchPath } from '../data/table-files.js';

export interface StorePlace {
  readonly store: string | undefined;
  /** How much it holds. */
  bytes(): number | undefined;
  close(): Promise<void>;
}

export const PLACES: Readonly<Record<string, () => Promise<StorePlace>>> = {
  Memory: () =>
    Promise.resolve({ store: undefined, bytes: () => undefined, close: () => Promise.resolve() }),
  Folder: () => Promise.resolve(newFolder()),
  ...(spawnSync('redis-server', ['--version']).status === 0 && { Redis: startRedis }),
};

function newFolder(): StorePlace & { readonly store: string } {
  const store = mkdtempSync(benchPath('store-'));
  return {
    store,
    bytes: () => statSync(join(store, 'data.mdb')).size,
    close: () => Promise.resolve(rmSync(store, { recursive: true })),
  };
}

async function startRedis(): Promise<StorePlace> {
  const [folder, port] = [newFolder(), await freePort()];
  const durable = ['--appendonly', 'yes', '--appendfsync', 'always', '--save', ''];
  const child = spawn('redis-server', [
    '--bind',
    '127.0.0.1',
    '--port',
    port,
    '--dir',
    folder.store,
    ...durable,
  ]);
  const closed = once(child, 'close');
  await new Promise((resolve, reject) => {
    child.stdout.on(
      'data',
      (line: Buffer) => line.includes('Ready to accept') && resolve(undefined),
    );
    void closed.then(() => reject(new Error('Redis did not start.')));
  });
  const memory = (): string =>
    execFileSync('redis-cli', ['-h', '127.0.0.1', '-p', port, 'info', 'memory'], {
      encoding: 'utf8',
    });
  return {
    store: `redis://127.0.0.1:${port}`,
    bytes: () => Number(/used_memory_dataset:(\d+)/.exec(memory())![1]),
    async close() {
      child.kill('SIGKILL');
      await closed;
      await folder.close();
    },
  };
}

async function freePort(): Promise<string> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return String(port);
}
