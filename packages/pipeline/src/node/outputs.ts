import { resolve, sep } from 'node:path';
import {
  FeatureloomError,
  findField,
  isUrl,
  locate,
  within,
  withoutPlace,
  type WriteResult,
} from '@featureloom/core/internal';
import { finish } from '@featureloom/engine/internal';
import { checkNotInput, checkOutput, showPath } from '@featureloom/io/internal/files';
import type { SpecRun } from '@featureloom/spec/internal';
import { warnOfLostPartitions } from './lost-partitions.js';
import type { NodeHost, Target } from './node-host.js';
import { hintAtPartitions } from './partition-hint.js';

/** The files that a command reads and writes besides the spec's own. */
export interface OtherFiles {
  readonly read?: readonly string[];
  readonly written?: readonly string[];
}

/** Refuses an output that cannot be written, or that would overwrite an input or another output. */
export async function checkOutputs(
  host: NodeHost,
  target: Target | undefined,
  { read = [], written = [] }: OtherFiles,
): Promise<void> {
  const inputs = [...host.inputs, ...read];
  const sources = [...host.sources.values()];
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

/** Computes the result into its place, whole or not at all. */
export function writeResult(run: SpecRun<NodeHost>, target: Target): Promise<WriteResult> {
  const keepsOthers = target.replace === 'partitions';
  if (keepsOthers) hintAtPartitions(run);
  if (target.kind !== 'file' || isUrl(target.path) || keepsOthers) return write(run, target);
  return warnOfLostPartitions(target.path, run.setting.log.warn, () => write(run, target));
}

async function write(run: SpecRun<NodeHost>, target: Target): Promise<WriteResult> {
  const { spec, log } = run.setting;
  const partitionBy = target.partitionBy?.map((name, index) =>
    within(
      { place: '"partitionBy"', path: ['output', 'partitionBy', index] },
      () => findField(run.root.schema, name).name,
    ),
  );
  const isLocal = target.kind === 'file' && !isUrl(target.path);
  const { inputs } = run.host;
  const destination = {
    ...target,
    ...(partitionBy && { partitionBy }),
    ...(isLocal && { inputs }),
  };
  if (!run.runner.engine.isInProcess || destination.kind !== 'file') {
    return finish(run.runner.write(run.root, destination));
  }
  const table = await run.result();
  const { writeTable } = await import('@featureloom/io');
  const options = {
    ...withoutPlace(destination),
    timeZone: spec.timeZone,
    onWarning: log.warn,
    signal: log.signal,
    threads: run.runner.engine.threads,
  };
  return log.during('write', 'Writing', () => writeTable(table, destination.path, options));
}

function inOutput(work: Promise<unknown>): Promise<unknown> {
  return work.catch((error: unknown) => {
    throw locate(error, { path: ['output'] });
  });
}
