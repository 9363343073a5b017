import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import type { AddressInfo, Server, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { aggregateNode, deriveNode, parseExpression, scanNode } from '@featureloom/core/internal';
import type { Plan, PlanNode } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import { onTestFinished } from 'vitest';
import { SparkEngine } from '../src/index.js';
import type { SparkOptions, SparkTable } from '../src/index.js';
import { openSession } from '../src/internal.js';

export const REMOTE = process.env.SPARK_REMOTE!;

/** An engine that lasts for one test. */
export async function engineOver(
  tables: Record<string, SparkTable>,
  options: Partial<SparkOptions> = {},
) {
  const engine = await SparkEngine.open({
    remote: REMOTE,
    tables: new Map(Object.entries(tables)),
    ...options,
  });
  onTestFinished(() => engine.close());
  return engine;
}

/** A session for SQL of the test's own, with a database that goes when the test ends. */
export async function ownDatabase(remote = REMOTE) {
  const session = await openSession(remote);
  const database = `test_${randomBytes(4).toString('hex')}`;
  await session.run(`CREATE DATABASE ${database}`);
  onTestFinished(async () => {
    await Promise.allSettled([session.run(`DROP DATABASE ${database} CASCADE`)]);
    await session.close();
  });
  return { session, database };
}

export async function viewOf(sql: string, remote = REMOTE) {
  const { session, database } = await ownDatabase(remote);
  const name = `${database}.rows`;
  await session.run(`CREATE VIEW ${name} AS ${sql}`);
  return { kind: 'catalog', name } as const;
}

/** A catalog view of the numbers below `count`, in two parts. */
export function numbersView(count: number, remote = REMOTE): Promise<SparkTable> {
  return viewOf(`SELECT id AS value FROM range(0, ${count}, 1, 2)`, remote);
}

/** The same with 30 more columns, which Spark moves far faster than as many cells in rows. */
export function wideView(count: number, extra = 'id') {
  const columns = Array.from({ length: 30 }, (_, index) => `${index ? 'id' : extra} AS c${index}`);
  return viewOf(`SELECT id AS value, ${columns.join()} FROM range(0, ${count}, 1, 4)`);
}

/** More rows than any test would live to see the end of. */
export const ENDLESS = 1e14;

export async function planOf(
  engine: SparkEngine,
  table: string,
  step = (scan: PlanNode) => scan,
): Promise<Plan> {
  return { root: step(scanNode(table, await engine.schemaOf(table))), timeZone: 'UTC' };
}

export async function rowsIn(
  engine: SparkEngine,
  table: string,
  step?: (scan: PlanNode) => PlanNode,
) {
  return rowsOf(await engine.run(await planOf(engine, table, step)));
}

export function aggregated(agg: 'sum' | 'max', of = 'value', by: string[] = []) {
  const measures = [{ name: agg, aggregation: { agg, of: parseExpression(of) } }];
  return (scan: PlanNode) => aggregateNode(scan, { by, measures });
}

export function derived(name: string, text: string) {
  return (scan: PlanNode) => deriveNode(scan, [{ name, value: parseExpression(text) }]);
}

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'featureloom-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const urlOf = (...parts: string[]) => pathToFileURL(join(...parts)).href;

export async function listen(server: Server): Promise<number> {
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return (server.address() as AddressInfo).port;
}

/** Passes connections on to a Spark server, as a gateway does, and fails as a network does. */
export async function gateway(
  remote: string,
  serve: (accept: (socket: Socket) => void) => Server = createServer,
) {
  const sockets = new Set<Socket>();
  const cut = () => sockets.forEach((socket) => socket.destroy());
  const { hostname, port: sparkPort } = new URL(remote);
  let refusals = 0;
  let trap: { text: string; spring: (deliver: () => void) => void } | undefined;
  const server = serve((client) => {
    sockets.add(client.on('error', () => undefined));
    if (refusals-- > 0) return void client.destroy();
    const spark = connect(Number(sparkPort), hostname).on('error', () => undefined);
    sockets.add(spark);
    spark.pipe(client);
    client.on('data', (bytes) => {
      if (!trap || !bytes.includes(trap.text)) return void spark.write(bytes);
      const { spring } = trap;
      trap = undefined;
      spark.unpipe(client).resume();
      client.destroy();
      spring(() => spark.write(bytes));
    });
  });
  onTestFinished(() => {
    cut();
    server.close();
  });
  const port = await listen(server);
  return {
    port,
    remote: `sc://127.0.0.1:${port}`,
    /** Breaks the open connections, and the next `count` ones. */
    cut(count = 0) {
      refusals = count;
      cut();
    },
    /** Breaks the client's side when it next sends `text`. The request goes on only if delivered. */
    cutAt: (text: string) => new Promise<() => void>((spring) => (trap = { text, spring })),
  };
}
