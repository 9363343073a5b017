// These tests drive the built command, as an operator does.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { packArtifact } from '@featureloom/pipeline/node';
import { afterAll, expect, vi } from 'vitest';

export const COMMAND = fileURLToPath(new URL('../../cli/bin/featureloom.js', import.meta.url));
export const TOKEN = 'a-token-for-these-tests-only';

/** For a wait on something that will happen. */
export const PATIENCE = { timeout: 240_000, interval: 50 };

const cleanups: (() => unknown)[] = [];

/** Each test file calls this first: files share this module, so it cannot declare hooks itself. */
export function usesServers() {
  // A test starts up to a dozen processes, which takes long on a busy machine.
  vi.setConfig({ testTimeout: 300_000, hookTimeout: 300_000 });
  afterAll(async () => {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  });
}

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function newFolder(files: Record<string, string | Uint8Array> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'featureloom-server-')));
  cleanups.push(() => rmSync(folder, { recursive: true, force: true }));
  return writeFiles(folder, files);
}

export function packSpec(spec: object, files = {}, options = {}) {
  const folder = newFolder({ 'features.yaml': JSON.stringify(spec), ...files });
  return packArtifact(join(folder, 'features.yaml'), options);
}

/** An artifact whose transformer has the given body. */
export function packTransformer(body: string) {
  return packArtifact(
    newFolder({
      'application.yaml': 'feature.dataset.transformer: Transformer\n',
      'config.json': JSON.stringify([
        { name: 'fp', parameters: [{ key: 'input.path', value: 'rows.csv' }] },
      ]),
      'classes.ts': `
        import { writeFileSync } from 'node:fs';
        import { DatasetTransformer } from '@featureloom/pipeline/node';
        export class Transformer extends DatasetTransformer {
          transform(config, dataset) { ${body}; return dataset; }
        }`,
    }),
  );
}

/** Resolves once the server listens, and rejects with its output if it exits before. */
export async function serve(data: string, flags: string[] = [], token: string | null = TOKEN) {
  // No proxy setting or credential of the host reaches the server.
  const env = { PATH: process.env.PATH, TZ: process.env.TZ, FEATURELOOM_TOKEN: token ?? undefined };
  const words = [COMMAND, 'serve', '--data', data, '--port', '0', ...flags];
  const child = spawn(process.execPath, words, { env });
  const closed = once(child, 'close');
  const stop = async (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal);
    return (await closed)[0];
  };
  cleanups.push(stop);
  let log = '';
  const url = await new Promise<string>((resolve, reject) => {
    const read = (chunk: Buffer) => {
      const [, found] = /Listening on (\S+)\n/.exec((log += chunk)) ?? [];
      if (found) resolve(found);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    closed.then(([code]) => reject(new Error(`Exit ${code}: ${log}`)));
  });
  return { ...clientOf(url, token ?? TOKEN), url, pid: child.pid!, stop, log: () => log };
}

export type TestServer = Awaited<ReturnType<typeof serve>>;

export function clientOf(url: string, token: string) {
  const call = async (method: string, path: string, content?: unknown) => {
    const isBytes = content instanceof Uint8Array;
    const type = isBytes ? 'application/octet-stream' : 'application/json';
    const response = await fetch(`${url}/v1${path}`, {
      method,
      headers: {
        authorization: `Bearer ${token}`,
        ...(content !== undefined && { 'content-type': type }),
      },
      body: isBytes || typeof content === 'string' ? content : JSON.stringify(content),
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const isJson = response.headers.get('content-type')?.startsWith('application/json;');
    const body = isJson ? JSON.parse(bytes.toString()) : undefined;
    return { status: response.status, headers: response.headers, body, bytes };
  };
  const accepted = async (method: string, path: string, content?: unknown) => {
    const { status, body } = await call(method, path, content);
    expect(status, JSON.stringify(body)).toBeLessThan(300);
    return body;
  };
  const get = (path: string) => accepted('GET', path);
  const post = (path: string, content?: unknown) => accepted('POST', path, content);
  const ended = async (id: string) => {
    for (;;) {
      const run = await get(`/runs/${id}?wait=50`);
      if (!['queued', 'running'].includes(run.status)) return run;
    }
  };
  return {
    call,
    get,
    post,
    ended,
    /** The status, the code and the message. */
    async refusal(method: string, path: string, content?: unknown) {
      const { status, body } = await call(method, path, content);
      return `${status} ${body?.error?.code} ${body?.error?.message}`;
    },
    async instanceOf(artifact: Uint8Array, settings = {}): Promise<string> {
      const engine = await post('/engines', artifact);
      return (await post('/instances', { engineId: engine.id, ...settings })).id;
    },
    async run(instanceId: string, options = {}) {
      return ended((await post('/runs', { instanceId, ...options })).id);
    },
    async result(id: string) {
      return (await call('GET', `/runs/${id}/result`)).bytes.toString();
    },
  };
}
