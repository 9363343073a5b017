import { readFile, stat } from 'node:fs/promises';
import { nodesOf, scanNode } from '@featureloom/core/internal';
import type { Warning } from '@featureloom/core/internal';
import { z } from 'zod';
import type { SpecRun } from '../run/spec-run.js';
import { originOf } from '../spec/origin.js';
import type { EngineOptions } from '../spec/spec.js';
import { sha256, specHash } from '../state/spec-hash.js';
import type { StoredFormat } from '../state/stored-format.js';
import { loadStored } from './load-spec.js';
import type { NodeBackend } from './node-backend.js';
import type { Source, Target } from './spec-files.js';

export interface ManifestInput {
  readonly table: string;
  /** A path, a URL or a catalog name. A table in memory has none. */
  readonly location?: string;
  readonly files?: readonly { path: string; bytes: number; modifiedAt: string }[];
  readonly columns: readonly string[];
  readonly rowCount: number;
}

/** The record of one run: what went in, what came out, and with which software. */
export interface Manifest {
  readonly format: 'featureloom-manifest';
  readonly version: number;
  readonly command: 'run' | 'fit' | 'transform';
  readonly startedAt: string;
  /** `hash` is the one in fitted state: it leaves out paths, the snapshot and the engine. */
  readonly spec: { readonly path?: string; readonly hash: string; readonly timeZone: string };
  readonly stateHash: string;
  readonly snapshots: readonly string[];
  readonly engine: EngineOptions;
  readonly versions: Readonly<Record<string, string>>;
  readonly inputs: readonly ManifestInput[];
  readonly output?: {
    readonly location?: string;
    readonly rowCount: number;
    readonly columnCount: number;
  };
  /** For `read`, `learn`, `compute`, `write` and the `total`. */
  readonly seconds: Readonly<Record<string, number>>;
  readonly warnings: readonly Warning[];
}

const MANIFEST_FORMAT: StoredFormat<unknown> = {
  format: 'featureloom-manifest',
  version: 1,
  noun: 'manifest',
  code: 'INVALID_DATA',
  fix: 'Give a file that --manifest wrote.',
  schema: z.object({
    version: z.literal(1),
    spec: z.object({ hash: z.string() }),
    inputs: z.array(z.object({ table: z.string(), rowCount: z.number() })),
  }),
};

/**
 * Reads the file that `--manifest` wrote.
 *
 * @example
 * const { inputs, seconds } = await loadManifest('run.json');
 */
export async function loadManifest(path: string): Promise<Manifest> {
  return (await loadStored(MANIFEST_FORMAT, path)) as Manifest;
}

export interface RunOutcome {
  readonly command: Manifest['command'];
  readonly startedAt: Date;
  readonly inputs: readonly ManifestInput[];
  /** Where the result was computed. */
  readonly result?: { readonly target?: Target; readonly rowCount: number };
}

export async function manifestOf(
  run: SpecRun<NodeBackend>,
  outcome: RunOutcome,
): Promise<Manifest> {
  const { spec, state, engine, warnings } = run.setting;
  const { command, startedAt, inputs, result } = outcome;
  const timings = Object.entries({ ...run.milliseconds, total: Date.now() - startedAt.getTime() });
  const days = [...nodesOf(run.root)].flatMap((node) =>
    node.kind === 'aggregate' && node.cutoff.kind === 'snapshots' ? node.cutoff.days : [],
  );
  return {
    format: 'featureloom-manifest',
    version: MANIFEST_FORMAT.version,
    command,
    startedAt: startedAt.toISOString(),
    spec: {
      path: originOf(spec.written)?.path,
      hash: await specHash(spec),
      timeZone: spec.timeZone,
    },
    stateHash: await sha256(JSON.stringify(state ?? (await run.fittedState()))),
    snapshots: [...new Set(days)].sort(),
    engine: await withoutToken(engine),
    versions: { featureloom: await ownVersion(), node: process.versions.node },
    inputs,
    output: result && {
      location: result.target && locationOf(result.target),
      rowCount: result.rowCount,
      columnCount: run.root.schema.length,
    },
    seconds: Object.fromEntries(timings.map(([phase, time]) => [phase, Math.round(time) / 1000])),
    warnings,
  };
}

/** On DuckDB and Spark, counting the rows is one more pass over each table. */
export async function describeInputs(run: SpecRun<NodeBackend>): Promise<ManifestInput[]> {
  const inputs: ManifestInput[] = [];
  for (const [table, schema] of run.tables.schemas) {
    const paths = run.backend.localTables.get(table)?.files;
    const files = paths?.map(async (path) => {
      const { size, mtime } = await stat(path);
      return { path, bytes: size, modifiedAt: mtime.toISOString() };
    });
    inputs.push({
      table,
      location: locationOf(run.backend.sources.get(table)!),
      files: files && (await Promise.all(files)),
      columns: run.tables.requests.get(table)?.columns ?? schema.map(({ name }) => name),
      rowCount: await run.countRows(scanNode(table, schema)),
    });
  }
  return inputs;
}

/** Without the password that a URL may hold. */
export function locationOf(place: Source | Target): string | undefined {
  if (place.kind === 'memory') return undefined;
  if (place.kind === 'catalog') return place.name;
  return place.path.replace(/^(\w[\w+.-]+:\/\/[^/:@]*):[^/]*@/, '$1:***@');
}

async function withoutToken(engine: EngineOptions): Promise<EngineOptions> {
  if (engine.remote === undefined) return engine;
  const { describeAddress } = await import('@featureloom/spark/internal');
  return { ...engine, remote: describeAddress(engine.remote) };
}

async function ownVersion(): Promise<string> {
  const text = await readFile(new URL('../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}
