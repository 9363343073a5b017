import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { Agent, request } from 'node:http';
import type { IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fitSpec } from '@featureloom/pipeline';
import { loadSpec, packArtifact } from '@featureloom/pipeline/node';
import { markdownTable } from './format.js';

/** Each load ends at whichever comes first. */
const MOST_CALLS = 3000;
const MOST_MILLISECONDS = 6000;
const WARM_UP_CALLS = 300;
const EVENTS_PER_ENTITY = 20;
const PRODUCTS = 1000;
const LOADS = [
  { entities: 1, clients: 1 },
  { entities: 1, clients: 8 },
  { entities: 1, clients: 32 },
  { entities: 50, clients: 8 },
];

const HEADER = [
  ...['Route', 'Events in', 'Table out', 'Clients'],
  ...['Calls', 'Median', '99th percentile', 'Calls a second'],
];

const SPEC = {
  tables: { sales: 'sales.jsonl', products: 'products.jsonl' },
  input: 'sales',
  steps: [
    { join: { table: 'products', on: 'product' } },
    {
      aggregate: {
        by: ['customer'],
        time: 'at',
        snapshot: '2024-12-31',
        features: {
          spend: { agg: 'sum', of: 'amount' },
          visits: { agg: 'count' },
          largest: { agg: 'max', of: 'amount' },
          typical: { agg: 'mean', of: 'amount' },
        },
        windows: ['30d', '90d', '365d'],
        categories: { department: 'auto' },
      },
    },
  ],
};

type Post = (url: string, body: string | Uint8Array) => Promise<string>;

interface Scores {
  readonly columns: readonly unknown[];
  readonly rows: readonly { readonly visits_365d: number }[];
}

/** Median and 99th percentile of scoring calls over loopback, as a Markdown table. */
export async function measureScoringLatency(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'featureloom-scoring-'));
  const token = randomUUID();
  const agent = new Agent({ keepAlive: true });
  const child = fork(new URL('../measure/scoring-servers.js', import.meta.url), [folder], {
    env: { ...process.env, FEATURELOOM_TOKEN: token },
    execArgv: [],
  });
  const exited = once(child, 'exit');
  try {
    const failed = exited.then(() => Promise.reject(new Error('The server did not start.')));
    const [addresses] = (await Promise.race([once(child, 'message'), failed])) as unknown[];
    const { url, floorUrl } = addresses as { url: string; floorUrl: string };
    const post = poster(agent, token);
    const instanceId = await createInstance(post, url, join(folder, 'files'));
    return await measureLoads(post, `${url}/v1/instances/${instanceId}/score`, floorUrl);
  } finally {
    agent.destroy();
    if (child.connected) child.disconnect();
    await exited;
    await rm(folder, { recursive: true, force: true });
  }
}

function salesOf(entities: number): object[] {
  return Array.from({ length: entities * EVENTS_PER_ENTITY }, (_, row) => ({
    customer: row % entities,
    at: new Date(Date.UTC(2024, 0, 5 + ((row * 37) % 360), row % 24)).toISOString(),
    product: (row * 7919) % PRODUCTS,
    amount: ((row * 613) % 10_000) / 100,
  }));
}

async function createInstance(post: Post, url: string, folder: string): Promise<string> {
  const products = Array.from({ length: PRODUCTS }, (_, product) => ({
    product,
    department: `d${product % 10}`,
  }));
  await mkdir(folder, { recursive: true });
  for (const [name, rows] of Object.entries({ sales: salesOf(100), products })) {
    await writeFile(
      join(folder, `${name}.jsonl`),
      rows.map((row) => JSON.stringify(row)).join('\n'),
    );
  }
  const specFile = join(folder, 'features.json');
  await writeFile(specFile, JSON.stringify(SPEC));
  const artifact = await packArtifact(specFile, { state: await fitSpec(await loadSpec(specFile)) });
  const create = async (path: string, body: string | Uint8Array): Promise<string> =>
    (JSON.parse(await post(`${url}/v1/${path}`, body)) as { id: string }).id;
  return create('instances', JSON.stringify({ engineId: await create('engines', artifact) }));
}

async function measureLoads(post: Post, url: string, floorUrl: string): Promise<string> {
  const lines: string[][] = [];
  for (const { entities, clients } of LOADS) {
    const body = JSON.stringify({ rows: salesOf(entities) });
    const answer = await post(url, body);
    const { columns, rows } = JSON.parse(answer) as Scores;
    if (rows.length !== entities || rows.some((row) => row.visits_365d !== EVENTS_PER_ENTITY)) {
      throw new Error('Scoring gave wrong features.');
    }
    const score = async (): Promise<void> => {
      if ((await post(url, body)) !== answer) throw new Error('An answer changed under load.');
    };
    const floor = (): Promise<unknown> => post(`${floorUrl}/${answer.length}`, body);
    const load = [
      `${entities * EVENTS_PER_ENTITY}`,
      `${entities} × ${columns.length}`,
      `${clients}`,
    ];
    lines.push(['score', ...load, ...(await measure(score, clients))]);
    lines.push(['bare route', ...load, ...(await measure(floor, clients))]);
  }
  return markdownTable(HEADER, lines);
}

async function measure(call: () => Promise<unknown>, clients: number): Promise<string[]> {
  await timeCalls(call, clients, WARM_UP_CALLS);
  const start = performance.now();
  const times = (await timeCalls(call, clients, MOST_CALLS)).sort((left, right) => left - right);
  const rate = Math.round((times.length * 1000) / (performance.now() - start));
  const at = (share: number): string =>
    `${times[Math.ceil(share * times.length) - 1].toFixed(2)} ms`;
  return [times.length, at(0.5), at(0.99), rate].map(String);
}

/** Each client sends its next call when its last is answered. */
async function timeCalls(
  call: () => Promise<unknown>,
  clients: number,
  count: number,
): Promise<number[]> {
  const times: number[] = [];
  const deadline = performance.now() + MOST_MILLISECONDS;
  let started = 0;
  const client = async (): Promise<void> => {
    while (started++ < count && performance.now() < deadline) {
      const start = performance.now();
      await call();
      times.push(performance.now() - start);
    }
  };
  await Promise.all(Array.from({ length: clients }, client));
  return times;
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
