import { withSpecRun, type Spec, type SpecOptionsWithState } from '@featureloom/spec/internal';
import type { Manifest } from './manifest.js';
import { hostOf } from './node-host.js';
import { writeRecorded } from './write-recorded.js';

/**
 * Runs a spec, or with `state` scores with it, and writes the result to the spec's `output`, whole
 * or not at all. On DuckDB and Spark the result does not have to fit in memory.
 *
 * @example
 * const manifest = await writeSpecOutput(await loadSpec('features.yaml'), { engine: 'duckdb' });
 */
export async function writeSpecOutput(
  spec: Spec,
  options: SpecOptionsWithState = {},
): Promise<Manifest> {
  return (await withSpecRun(spec, options, hostOf, writeRecorded)).manifest;
}
