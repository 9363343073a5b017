import { FeatureloomError, checkChoice, within } from '@featureloom/core/internal';
import { checkShape } from '../spec/check-shape.js';
import { toPlainData } from '../spec/plain-data.js';
import { engineSchema } from '../spec/spec-schema.js';
import { ENGINE_NAMES } from '../spec/spec.js';
import type { EngineName, EngineOptions } from '../spec/spec.js';

const OWN_OPTIONS: Readonly<Record<EngineName, readonly (keyof EngineOptions)[]>> = {
  memory: ['threads'],
  duckdb: ['memoryLimit', 'threads', 'temporaryDirectory'],
  spark: ['remote', 'shufflePartitions', 'repartition', 'checkpointFolder', 'applicationName'],
};

/** An engine in its long form. An option of another engine is refused, as it would do nothing. */
export function checkEngine(engine: EngineName | EngineOptions = 'memory'): EngineOptions {
  if (typeof engine === 'string') return { name: checkChoice('engine', engine, ENGINE_NAMES) };
  const options = checkShape(engineSchema, toPlainData(engine), 'The engine', 'INVALID_OPTION');
  const own = OWN_OPTIONS[options.name];
  for (const owner of ENGINE_NAMES) {
    const foreign = OWN_OPTIONS[owner].find((key) => key in options && !own.includes(key));
    if (!foreign) continue;
    const problem = `"${foreign}" has no meaning for the ${options.name} engine`;
    const fix = `Remove it, or use the ${owner} engine.`;
    throw new FeatureloomError('INVALID_OPTION', problem, { path: [foreign], fix });
  }
  return options;
}

/** The caller's engine, or else the spec's. */
export function chooseEngine(
  given: EngineName | EngineOptions | undefined,
  written: EngineName | EngineOptions | undefined,
): EngineOptions {
  return given ? checkEngine(given) : within({ path: ['engine'] }, () => checkEngine(written));
}
