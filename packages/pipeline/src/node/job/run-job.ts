import { dirname, resolve } from 'node:path';
import { FeatureloomError, checkOptionNames, printWarning } from '@featureloom/core/internal';
import type { Warning, WarningHandler } from '@featureloom/core/internal';
import { chooseEngine } from '../../run/engine-options.js';
import type { SpecOptionsWithState } from '../../run/options.js';
import { tablesRead } from '../../run/run-setting.js';
import type { RunRequest } from '../../run/run-setting.js';
import type { SpecRun } from '../../run/spec-run.js';
import { withBackend } from '../../run/with-run.js';
import { atSpecLine, originOf, withOrigin } from '../../spec/origin.js';
import type { EngineOptions, Spec } from '../../spec/spec.js';
import { validateSpec } from '../../spec/validate-spec.js';
import type { FittedState } from '../../state/fitted-state.js';
import { sha256, specHash } from '../../state/spec-hash.js';
import { inputChain } from '../artifact/configure-artifact.js';
import { openBackend } from '../node-backend.js';
import { INPUT } from '../runtime/roles.js';
import type { JobResult } from '../runtime/run-application.js';
import { isUrl } from '../spec-files.js';
import { writeRecorded } from '../write-recorded.js';
import type { RunExtras } from '../write-recorded.js';
import { jobEngine } from './job-engine.js';
import { JOB_OPTION_NAMES, faultOf } from './job-flags.js';
import type { JobOptions } from './job-flags.js';
import { jobSpec, withPruning } from './job-spec.js';
import { partitionChoice } from './notices.js';
import type { PartitionChoice } from './notices.js';
import { checkPartitions, withFilter, withoutFilter } from './partition-filter.js';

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
  request: RunRequest,
  extras: RunExtras,
): Promise<Required<JobResult<FittedState>>> {
  const notices: Warning[] = [];
  const { spec, engine, input, choice } = await settleJob(written, job, request, (notice) => {
    notices.push(notice);
    (request.onWarning ?? printWarning)(notice);
  });
  return withBackend(spec, { ...request, engine }, openBackend, async (setting, backend) => {
    const check = choice && ((run: SpecRun) => checkPartitions(run, input, choice));
    const filtered = choice ? withFilter(setting, input, choice) : setting;
    const done = await writeRecorded(filtered, backend, { ...extras, check });
    const state = withoutFilter(done.state, await specHash(setting.spec));
    const manifest = {
      ...done.manifest,
      applicationName: job.applicationName,
      partitions: choice,
      spec: { ...done.manifest.spec, hash: state.specHash },
      stateHash: await sha256(JSON.stringify(state)),
      warnings: [...notices, ...done.manifest.warnings],
    };
    return { manifest, state };
  });
}

async function settleJob(
  written: Spec,
  job: JobOptions,
  request: RunRequest,
  onWarning: WarningHandler,
): Promise<{ spec: Spec; engine: EngineOptions; input: string; choice?: PartitionChoice }> {
  checkOptionNames(job, JOB_OPTION_NAMES);
  const fault = faultOf(job);
  if (fault) throw new FeatureloomError('INVALID_OPTION', fault, { fix: 'Give both or neither.' });
  try {
    // A spec for jobs need not list the table that the job names.
    const name = written.input ?? (written.tables ? undefined : INPUT);
    const unlisted = job.inputTable && name !== undefined ? [name] : [];
    const checked = await validateSpec(written, [
      ...Object.keys(request.tables ?? {}),
      ...unlisted,
    ]);
    const valid = { ...checked, written: withOrigin(checked.written, originOf(written)) };
    tablesRead(valid);
    const engine = jobEngine(chooseEngine(request.engine, written.engine), job, onWarning);
    const spec = jobSpec(valid, job, engine.name === 'spark', onWarning);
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
  { files, tables = {} }: RunRequest,
): string | undefined {
  const { path } = spec.tables![name] as { path?: string };
  if (path === undefined || isUrl(path) || Object.hasOwn(tables, name)) return undefined;
  return files?.resolve?.(path, 'read') ?? resolve(dirname(originOf(spec)?.path ?? '.'), path);
}
