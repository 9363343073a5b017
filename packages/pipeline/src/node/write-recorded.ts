import { FeatureloomError } from '@featureloom/core/internal';
import type { RunSetting } from '../run/run-setting.js';
import { SpecRun } from '../run/spec-run.js';
import type { ComputingHook } from '../run/spec-run.js';
import type { FittedState } from '../state/fitted-state.js';
import { describeInputs, manifestOf } from './manifest.js';
import type { Manifest } from './manifest.js';
import type { NodeBackend } from './node-backend.js';
import { checkOutputs, writeResult } from './outputs.js';
import type { OtherFiles } from './outputs.js';

/** What a command adds to a run. */
export interface RunExtras {
  readonly others?: OtherFiles;
  readonly whileComputing?: ComputingHook;
  /** Leaves the inputs out of the manifest, since counting their rows takes a pass over each. */
  readonly skipsInputs?: boolean;
  /** May refuse a run whose plan is built, before anything is written. */
  readonly check?: (run: SpecRun) => Promise<void>;
}

/** Writes a spec's output, and gives the run's manifest with the state that it used or learned. */
export async function writeRecorded(
  setting: RunSetting,
  backend: NodeBackend,
  { others = {}, whileComputing, skipsInputs, check }: RunExtras = {},
): Promise<{ manifest: Manifest; state: FittedState }> {
  const startedAt = new Date();
  const target = backend.files.target();
  if (!target) {
    throw new FeatureloomError('INVALID_SPEC', 'The spec has no output', {
      fix: 'Add "output" to it, or give one when you run it.',
    });
  }
  await checkOutputs(backend, target, others);
  const run = await SpecRun.plan(setting, backend, whileComputing);
  // Only now are the text files known that the steps read.
  await checkOutputs(backend, target, others);
  await check?.(run);
  const inputs = skipsInputs ? [] : await describeInputs(run);
  const rowCount = await writeResult(run, target);
  const command = setting.state ? 'transform' : 'run';
  return {
    manifest: await manifestOf(run, { command, startedAt, inputs, result: { target, rowCount } }),
    state: setting.state ?? (await run.fittedState()),
  };
}
