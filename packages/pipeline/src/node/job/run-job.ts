import {
  FeatureloomError,
  checkOptionNames,
  isOnCluster,
  printWarning,
} from '@featureloom/core/internal';
import type { PlanNode, Warning, WarningHandler } from '@featureloom/core/internal';
import {
  ENGINES,
  atSpecLine,
  chooseEngine,
  mapPaths,
  originOf,
  tablesRead,
  validateSpec,
  withOrigin,
  withSpecRun,
  type EngineOptions,
  type FittedState,
  type Spec,
  type SpecOptionsWithState,
  type SpecRun,
  type SpecRunHooks,
  type TableSpec,
} from '@featureloom/spec/internal';
import { inputChain } from '../artifact/configure-artifact.js';
import { hostOf } from '../node-host.js';
import { INPUT } from '../runtime/roles.js';
import type { JobResult } from '../runtime/run-application.js';
import { resolvePath, withIncludes } from '../spec-files.js';
import { writeRecorded, type RunExtras } from '../write-recorded.js';
import { jobEngine } from './job-engine.js';
import { JOB_OPTION_NAMES, faultOf, type JobOptions } from './job-flags.js';
import { jobSpec, withPruning } from './job-spec.js';
import { partitionChoice, type PartitionChoice } from './notices.js';
import { checkPartitions, chosenRows } from './partition-filter.js';

/**
 * Runs a spec under the options of a job, or with `state` scores with it, and writes the result.
 * The job's paths start at the current folder.
 *
 * @example
 * const job = parseJobOptions(process.argv.slice(2));
 * const { manifest } = await runJob(await loadSpec('features.yaml'), job, { engine: 'duckdb' });
 */
export function runJob(
  spec: Spec,
  job: JobOptions,
  options: SpecOptionsWithState = {},
): Promise<Required<JobResult<FittedState>>> {
  return runJobWith(spec, job, options, {});
}

export async function runJobWith(
  written: Spec,
  job: JobOptions,
  request: SpecOptionsWithState,
  { aroundComputing, ...extras }: RunExtras & Pick<SpecRunHooks, 'aroundComputing'>,
): Promise<Required<JobResult<FittedState>>> {
  const notices: Warning[] = [];
  const { spec, engine, input, choice } = await settleJob(
    withIncludes(written, request),
    job,
    request,
    (notice) => {
      notices.push(notice);
      (request.onWarning ?? printWarning)(notice);
    },
  );
  const narrow = (table: string, rows: PlanNode): PlanNode =>
    choice && table === input ? chosenRows(rows, choice) : rows;
  const check = choice && ((run: SpecRun) => checkPartitions(run, input, choice));
  const { manifest, state } = await withSpecRun(
    spec,
    { ...request, engine },
    hostOf,
    (run) => writeRecorded(run, { ...extras, check }),
    { narrow, aroundComputing },
  );
  const own = { applicationName: job.applicationName, partitions: choice };
  return { manifest: { ...manifest, ...own, warnings: [...notices, ...manifest.warnings] }, state };
}

async function settleJob(
  written: Spec,
  job: JobOptions,
  request: SpecOptionsWithState,
  onWarning: WarningHandler,
): Promise<{ spec: Spec; engine: EngineOptions; input: string; choice?: PartitionChoice }> {
  checkOptionNames(job, JOB_OPTION_NAMES);
  const fault = faultOf(job);
  if (fault) throw new FeatureloomError('INVALID_OPTION', fault, { fix: 'Give both or neither.' });
  try {
    // A spec for jobs need not list the table that the job names.
    const name = written.input ?? (written.tables ? undefined : INPUT);
    const unlisted = job.inputTable && name !== undefined ? [name] : [];
    const checked = await validateSpec(
      written,
      [...Object.keys(request.tables ?? {}), ...unlisted],
      request.aggregates,
    );
    const valid = { ...checked, written: withOrigin(checked.written, originOf(written)) };
    tablesRead(valid);
    const engine = jobEngine(chooseEngine(request.engine, written.engine), job, onWarning);
    const spec = jobSpec(valid, job, ENGINES[engine.name].isRemote ?? false, onWarning);
    const input = inputChain(valid).at(-1)!;
    const choice = partitionChoice(job, onWarning);
    const path = choice && localPath(spec, input, request);
    const pruned = choice && path ? await withPruning(spec, input, path, choice) : spec;
    return { spec: pruned, engine, input, choice };
  } catch (error) {
    throw atSpecLine(error, written);
  }
}

function localPath(
  spec: Spec,
  name: string,
  { files, tables = {} }: SpecOptionsWithState,
): TableSpec['path'] {
  const { path } = spec.tables![name] as TableSpec;
  if (path === undefined || isOnCluster(path) || Object.hasOwn(tables, name)) return undefined;
  return mapPaths(path, (own) => resolvePath(spec, files, own, 'read'));
}
