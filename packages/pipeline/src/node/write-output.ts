import { FeatureloomError } from '@featureloom/core/internal';
import type { RunRequest } from '../run/run-setting.js';
import { SpecRun } from '../run/spec-run.js';
import { withBackend } from '../run/with-run.js';
import type { Spec } from '../spec/spec.js';
import { describeInputs, manifestOf } from './manifest.js';
import type { Manifest } from './manifest.js';
import { openBackend } from './node-backend.js';
import { checkOutputs, writeResult } from './outputs.js';

/**
 * Runs a spec, or with `state` scores with it, and writes the result to the spec's `output`, whole
 * or not at all. On DuckDB and Spark the result does not have to fit in memory.
 *
 * @example
 * const manifest = await writeSpecOutput(await loadSpec('features.yaml'), { engine: 'duckdb' });
 */
export function writeSpecOutput(spec: Spec, options: RunRequest = {}): Promise<Manifest> {
  const startedAt = new Date();
  return withBackend(spec, options, openBackend, async (setting, backend) => {
    const target = backend.files.target();
    if (!target) {
      const fix = 'Add "output", or use runSpec() to get the table.';
      throw new FeatureloomError('INVALID_SPEC', 'The spec has no output', { fix });
    }
    await checkOutputs(backend, target, {});
    const run = await SpecRun.plan(setting, backend);
    const inputs = await describeInputs(run);
    const result = { target, rowCount: await writeResult(run, target) };
    return manifestOf(run, {
      command: setting.state ? 'transform' : 'run',
      startedAt,
      inputs,
      result,
    });
  });
}
