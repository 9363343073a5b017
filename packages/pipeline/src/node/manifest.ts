import { readFile, stat } from 'node:fs/promises';
import { aggregatesOf, namesOf } from '@featureloom/core/internal';
import type { StoredFormat, Warning, WriteResult } from '@featureloom/core/internal';
import type { Phase, RunLog } from '@featureloom/engine/internal';
import { originOf, sha256, specHash } from '@featureloom/spec/internal';
import type { EngineOptions, SpecRun } from '@featureloom/spec/internal';
import { z } from 'zod';
import { loadStored } from './load-spec.js';
import type { NodeHost, StoredTable, Target } from './node-host.js';

export interface ManifestInput {
  readonly table: string;
  /** A path, a URL or a catalog name. A table in memory has none, nor has a list of paths. */
  readonly location?: string;
  /** The paths or URLs of a table that lists several. */
  readonly locations?: readonly string[];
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
    /** With `replace: partitions`: those that were written, such as `day=2024-06-30`. */
    readonly partitions?: readonly string[];
  };
  /** For `read`, `learn`, `compute`, `write` and the `total`. */
  readonly seconds: Readonly<Record<string, number>>;
  readonly warnings: readonly Warning[];
}

const MANIFEST_FORMAT: StoredFormat<unknown> = {
  mark: { format: 'featureloom-manifest' },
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

  readonly inputs: readonly ManifestInput[];
  /** Where the result was computed. */
  readonly result?: WriteResult & { readonly target?: Target };
}

export async function manifestOf(run: SpecRun<NodeHost>, outcome: RunOutcome): Promise<Manifest> {
  const { spec, state, engine, log } = run.setting;
  const { command, inputs, result } = outcome;
  const days = aggregatesOf(run.root).flatMap(({ cutoff }) =>
    cutoff.kind === 'snapshots' ? cutoff.days : [],
  );
  return {
    ...(await recordOf(command, log, ['read', 'learn', 'compute', 'write'])),
    spec: {
      path: originOf(spec.written)?.path,
      hash: await specHash(spec),
      timeZone: spec.timeZone,
    },
    stateHash: await sha256(JSON.stringify(state ?? (await run.fittedState()))),
    snapshots: [...new Set(days)].sort(),
    engine: await withoutToken(engine),

    inputs,
    output: result && {
      location: result.target && locationOf(result.target),
      rowCount: result.rowCount,
      columnCount: run.root.schema.length,
      ...(result.partitions && { partitions: result.partitions }),
    },
  };
}

/** The part of a manifest that every kind of run has. */
export async function recordOf(
  command: Manifest['command'],
  { startedAt, milliseconds, warnings }: RunLog,
  phases: readonly Phase[],
): Promise<Omit<Manifest, 'spec' | 'stateHash' | 'snapshots' | 'engine' | 'inputs'>> {
  const timings = phases.map((phase) => [phase, milliseconds[phase] ?? 0] as const);
  const all = [...timings, ['total', Date.now() - startedAt.getTime()] as const];
  return {
    format: 'featureloom-manifest',
    version: MANIFEST_FORMAT.version,
    command,
    startedAt: startedAt.toISOString(),
    versions: { featureloom: await packageVersion(), node: process.versions.node },
    seconds: Object.fromEntries(all.map(([phase, time]) => [phase, Math.round(time) / 1000])),
    warnings,
  };
}

/** On DuckDB and Spark, counting the rows is one more pass over each table. */
export async function describeInputs(run: SpecRun<NodeHost>): Promise<ManifestInput[]> {
  const inputs: ManifestInput[] = [];
  for (const table of run.runner.tables.all) {
    const { name, schema, reading, files } = table;
    const source = run.host.sources.get(name);
    inputs.push({
      table: name,
      ...(source && placesOf(source)),
      files: files && (await describeFiles(files)),
      columns: reading?.columns ?? namesOf(schema),
      rowCount: await run.countRows(table.rowsOpened()),
    });
  }
  return inputs;
}

export function describeFiles(paths: Iterable<string>): Promise<ManifestInput['files']> {
  const files = Array.from(paths, async (path) => {
    const { size, mtime } = await stat(path);
    return { path, bytes: size, modifiedAt: mtime.toISOString() };
  });
  return Promise.all(files);
}

function placesOf(source: StoredTable): Pick<ManifestInput, 'location' | 'locations'> {
  if (source.kind === 'catalog') return { location: source.name };
  const { path } = source;
  return typeof path === 'string'
    ? { location: withoutPassword(path) }
    : { locations: path.map(withoutPassword) };
}

export function locationOf(place: Target): string {
  return place.kind === 'catalog' ? place.name : withoutPassword(place.path);
}

function withoutPassword(url: string): string {
  return url.replace(/^(\w[\w+.-]+:\/\/[^/:@]*):[^/]*@/, '$1:***@');
}

async function withoutToken(engine: EngineOptions): Promise<EngineOptions> {
  if (engine.remote === undefined) return engine;
  const { describeAddress } = await import('@featureloom/spark/internal');
  return { ...engine, remote: describeAddress(engine.remote) };
}

export async function packageVersion(): Promise<string> {
  const text = await readFile(new URL('../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}
