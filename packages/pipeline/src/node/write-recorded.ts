import { FeatureloomError } from '@featureloom/core/internal';
import type { FittedState, SpecRun } from '@featureloom/spec/internal';
import { describeInputs, manifestOf, type Manifest } from './manifest.js';
import type { NodeHost } from './node-host.js';
import { checkOutputs, writeResult, type OtherFiles } from './outputs.js';

/** What a command adds to a run. */
export interface RunExtras {
  readonly others?: OtherFiles;

  /** Leaves the inputs out of the manifest, since counting their rows takes a pass over each. */
  readonly skipsInputs?: boolean;
  /** May refuse a run whose plan is built, before anything is written. */
  readonly check?: (run: SpecRun) => Promise<void>;
}

/** Writes a spec's output, and gives the run's manifest with the state that it used or learned. */
export async function writeRecorded(
  run: SpecRun<NodeHost>,
  { others = {}, skipsInputs, check }: RunExtras = {},
): Promise<{ manifest: Manifest; state: FittedState }> {
  const { setting, host } = run;
  const target = host.target();
  if (!target) {
    throw new FeatureloomError('INVALID_SPEC', 'The spec has no output', {
      fix: 'Add "output" to it, or give one when you run it.',
    });
  }
  await checkOutputs(host, target, others);
  await run.plan();
  // Only now are the text files known that the steps read.
  await checkOutputs(host, target, others);
  await check?.(run);
  const inputs = skipsInputs ? [] : await describeInputs(run);
  const written = await writeResult(run, target);
  const command = setting.state ? 'transform' : 'run';
  return {
    manifest: await manifestOf(run, { command, inputs, result: { target, ...written } }),
    state: setting.state ?? (await run.fittedState()),
  };
}
