// A second real server, which asks for a token and is killed by the last test.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { inspect } from 'node:util';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { startServer, stopServer } from '../../../tools/spark/server.js';
import { ENDLESS, aggregated, engineOver, gateway, numbersView } from './cluster.js';
import { planOf, rowsIn, temporaryFolder } from './cluster.js';

vi.setConfig({ testTimeout: 300_000, hookTimeout: 400_000 });

const NAME = 'guarded-server';
const token = randomUUID();
let server: { address: string; pid: number };

beforeAll(async () => {
  await stopServer(NAME);
  server = await startServer({ name: NAME, executors: 0, token });
});
afterAll(() => stopServer(NAME));

/** All that a logger could print of the failure. */
async function failureOf(work: Promise<unknown>): Promise<string> {
  const error = await work.then(
    () => expect.unreachable(),
    (reason) => reason,
  );
  expect(error).toMatchObject({ code: 'ENGINE_ERROR' });
  return inspect(error, { depth: null, showHidden: true });
}

function selfSigned() {
  const [key, cert] = ['key', 'cert'].map((name) => join(temporaryFolder(), name));
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
  const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '1', ...subject];
  execFileSync('openssl', [...request, '-keyout', key, '-out', cert], { stdio: 'ignore' });
  return { key: readFileSync(key, 'utf8'), cert: readFileSync(cert, 'utf8') };
}

test('a missing or wrong token is refused, and is not shown', async () => {
  expect(await failureOf(engineOver({}, { remote: server.address }))).toContain('needs a token');
  const wrong = randomUUID();
  const text = await failureOf(engineOver({}, { remote: `${server.address}/;token=${wrong}` }));
  expect(text).toContain('refused the token');
  expect(text).not.toContain(wrong);
});

test('TLS carries the token, and an unknown authority is refused', async () => {
  const identity = selfSigned();
  const { port } = await gateway(server.address, (accept) =>
    createServer({ ...identity, ALPNProtocols: ['h2'] }, accept),
  );
  const remote = `sc://localhost:${port}/;use_ssl=true`;
  const few = await numbersView(5, `${server.address}/;token=${token}`);
  const engine = await engineOver({ few }, { remote, token, certificateAuthority: identity.cert });
  expect(await rowsIn(engine, 'few', aggregated('sum'))).toEqual([[10]]);
  expect(inspect(engine, { depth: null, showHidden: true })).not.toContain(token);

  const text = await failureOf(engineOver({}, { remote, token }));
  expect(text).toContain('certificateAuthority');
  expect(text).not.toContain(token);
});

test('a server that dies in the middle of a job is reported, without the token', async () => {
  const remote = `${server.address}/;token=${token};retry_seconds=1`;
  const engine = await engineOver({ endless: await numbersView(ENDLESS, remote) }, { remote });
  const kill = vi.fn().mockImplementationOnce(() => process.kill(server.pid, 'SIGKILL'));
  const plan = await planOf(engine, 'endless', aggregated('max'));
  const text = await failureOf(engine.run(plan, { onProgress: kill }));
  expect(text).toContain(`Lost the connection to Spark at ${server.address}`);
  expect(text).not.toContain(token);
});
