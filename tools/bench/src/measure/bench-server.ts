import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { Agent, request } from 'node:http';
import type { IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fitSpec } from '@featureloom/pipeline';
import { loadSpec, packArtifact } from '@featureloom/pipeline/node';

export type Post = (url: string, body: string | Uint8Array) => Promise<string>;

export interface BenchServer {
  readonly post: Post;
  readonly url: string;
  /** Of a bare route in the same process. */
  readonly floorUrl: string;
  readonly filesFolder: string;
}

/** Lends a server on loopback, in a process of its own. */
export async function withServer<Result>(
  use: (server: BenchServer) => Promise<Result>,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'featureloom-scoring-'));
  const token = randomUUID();
  const agent = new Agent({ keepAlive: true });
  const child = fork(new URL('scoring-servers.js', import.meta.url), [folder], {
    env: { ...process.env, FEATURELOOM_TOKEN: token },
    execArgv: [],
  });
  const exited = once(child, 'exit');
  try {
    const failed = exited.then(() => Promise.reject(new Error('The server did not start.')));
    const [addresses] = (await Promise.race([once(child, 'message'), failed])) as unknown[];
    const { url, floorUrl } = addresses as { url: string; floorUrl: string };
    return await use({
      post: poster(agent, token),
      url,
      floorUrl,
      filesFolder: join(folder, 'files'),
    });
  } finally {
    agent.destroy();
    if (child.connected) child.disconnect();
    await exited;
    await rm(folder, { recursive: true, force: true });
  }
}

/** Fits a spec on the server's files, and gives the URL of an instance of it. */
export async function createInstance(
  { post, url, filesFolder }: BenchServer,
  spec: object,
): Promise<string> {
  const specFile = join(filesFolder, 'features.json');
  await writeFile(specFile, JSON.stringify(spec));
  const artifact = await packArtifact(specFile, { state: await fitSpec(await loadSpec(specFile)) });
  const create = async (path: string, body: string | Uint8Array): Promise<string> =>
    (JSON.parse(await post(`${url}/v1/${path}`, body)) as { id: string }).id;
  const engineId = await create('engines', artifact);
  return `${url}/v1/instances/${await create('instances', JSON.stringify({ engineId }))}`;
}

/** With node:http, since fetch itself takes longer than the bare route. */
function poster(agent: Agent, token: string): Post {
  return async (url, body) => {
    const type = typeof body === 'string' ? 'application/json' : 'application/octet-stream';
    const headers = { authorization: `Bearer ${token}`, 'content-type': type };
    const sent = request(url, { method: 'POST', agent, headers }).end(body);
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    let text = '';
    response.setEncoding('utf8').on('data', (chunk: string) => (text += chunk));
    await once(response, 'end');
    if (response.statusCode! >= 300) throw new Error(`${url} answered ${text}`);
    return text;
  };
}
