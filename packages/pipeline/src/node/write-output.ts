import type { SpecOptionsWithState } from '../run/options.js';
import { withBackend } from '../run/with-run.js';
import type { Spec } from '../spec/spec.js';
import type { Manifest } from './manifest.js';
import { openBackend } from './node-backend.js';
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
  return (await withBackend(spec, options, openBackend, writeRecorded)).manifest;
}
