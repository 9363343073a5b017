import { resolve, sep } from 'node:path';
import { FeatureloomError, findField, locate, within } from '@featureloom/core/internal';
import type { WritingEngine } from '@featureloom/core/internal';
import { checkNotInput, checkOutput, showPath } from '@featureloom/io/internal/files';
import type { ColumnTable } from 'arquero';
import type { SpecRun } from '../run/spec-run.js';
import { warnOfLostPartitions } from './lost-partitions.js';
import type { NodeBackend } from './node-backend.js';
import { isUrl, withoutPlace } from './spec-files.js';
import type { Target } from './spec-files.js';

/** The files that a command reads and writes besides the spec's own. */
export interface OtherFiles {
  readonly read?: readonly string[];
  readonly written?: readonly string[];
}

/** Refuses an output that cannot be written, or that would overwrite an input or another output. */
export async function checkOutputs(
  backend: NodeBackend,
  target: Target | undefined,
  { read = [], written = [] }: OtherFiles,
): Promise<void> {
  const inputs = [...backend.files.inputs, ...read];
  const sources = [...backend.sources.values()];
  const badRows = sources.flatMap((source) => (source.kind === 'file' && source.badRows) || []);
  const paths = [...written, ...badRows];
  for (const path of paths) await checkNotInput(path, inputs);
  if (target?.kind === 'file' && !isUrl(target.path)) {
    await inOutput(checkOutput(target.path, { ...withoutPlace(target), inputs }));
    paths.push(target.path);
  }
  checkDistinct(paths.map((path) => resolve(path)));
}

function checkDistinct(paths: readonly string[]): void {
  const holds = (outer: string, inner: string): boolean => (inner + sep).startsWith(outer + sep);
  const shared = paths.find((path, index) =>
    paths.some((other, position) => position !== index && holds(path, other)),
  );
  if (shared === undefined) return;
  throw new FeatureloomError(
    'INVALID_OPTION',
    `Two outputs would be written to ${showPath(shared)}`,
    {
      fix: 'Give each its own path.',
    },
  );
}

/** Computes the result into its place, whole or not at all, and gives its number of rows. */
export function writeResult(run: SpecRun<NodeBackend>, target: Target): Promise<number> {
  if (target.kind !== 'file' || isUrl(target.path)) return write(run, target);
  return warnOfLostPartitions(target.path, run.setting.onWarning, () => write(run, target));
}

async function write(run: SpecRun<NodeBackend>, target: Target): Promise<number> {
  const { engine, spec, onWarning, signal } = run.setting;
  const partitionBy = target.partitionBy?.map((name, index) =>
    within(
      { place: '"partitionBy"', path: ['output', 'partitionBy', index] },
      () => findField(run.root.schema, name).name,
    ),
  );
  const isLocal = target.kind === 'file' && !isUrl(target.path);
  const { inputs } = run.backend.files;
  const destination = {
    ...target,
    ...(partitionBy && { partitionBy }),
    ...(isLocal && { inputs }),
  };
  if (engine.name !== 'memory' || destination.kind !== 'file') {
    const writer = run.tables.engine as WritingEngine<ColumnTable>;
    const options = run.startTask('Computing and writing');
    return (await run.timed('compute', () => writer.write(run.plan, destination, options)))
      .rowCount;
  }
  const table = await run.result();
  const { writeTable } = await import('@featureloom/io');
  run.startTask('Writing');
  const options = { ...withoutPlace(destination), timeZone: spec.timeZone, onWarning, signal };
  return (await run.timed('write', () => writeTable(table, destination.path, options))).rowCount;
}

function inOutput(work: Promise<unknown>): Promise<unknown> {
  return work.catch((error: unknown) => {
    throw locate(error, { path: ['output'] });
  });
}
