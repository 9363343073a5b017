import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInstance, withServer, type Post } from '../measure/bench-server.js';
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

interface Scores {
  readonly columns: readonly unknown[];
  readonly rows: readonly { readonly visits_365d: number }[];
}

/** Median and 99th percentile of scoring calls over loopback, as a Markdown table. */
export function measureScoringLatency(): Promise<string> {
  return withServer(async (server) => {
    await writeTables(server.filesFolder);
    return measureLoads(
      server.post,
      `${await createInstance(server, SPEC)}/score`,
      server.floorUrl,
    );
  });
}

function salesOf(entities: number): object[] {
  return Array.from({ length: entities * EVENTS_PER_ENTITY }, (_, row) => ({
    customer: row % entities,
    at: new Date(Date.UTC(2024, 0, 5 + ((row * 37) % 360), row % 24)).toISOString(),
    product: (row * 7919) % PRODUCTS,
    amount: ((row * 613) % 10_000) / 100,
  }));
}

async function writeTables(folder: string): Promise<void> {
  const products = Array.from({ length: PRODUCTS }, (_, product) => ({
    product,
    department: `d${product % 10}`,
  }));
  for (const [name, rows] of Object.entries({ sales: salesOf(100), products })) {
    await writeFile(
      join(folder, `${name}.jsonl`),
      rows.map((row) => JSON.stringify(row)).join('\n'),
    );
  }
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
