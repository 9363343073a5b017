import { FeatureloomError, checkChoice, within } from '@featureloom/core/internal';
import { checkShape } from '../file/check-shape.js';
import { toPlainData } from '../file/plain-data.js';
import { engineSchema } from '../file/spec-schema.js';
import { ENGINE_NAMES, type EngineName, type EngineOptions } from '../file/spec.js';

/** What an engine can do. Code asks this, and never tests an engine's name. */
export interface EngineTraits {
  readonly options: readonly (keyof EngineOptions)[];
  /** The SQL that it runs. One without any computes in this process. */
  readonly dialect?: 'duckdb' | 'spark';
  /** Whether it is on a cluster, where it reaches a catalog and URLs. */
  readonly isRemote?: boolean;
}

export const ENGINES: Readonly<Record<EngineName, EngineTraits>> = {
  memory: { options: ['threads'] },
  duckdb: { options: ['memoryLimit', 'threads', 'temporaryDirectory'], dialect: 'duckdb' },
  spark: {
    options: ['remote', 'shufflePartitions', 'repartition', 'checkpointFolder', 'applicationName'],
    dialect: 'spark',
    isRemote: true,
  },
};

/** An engine in its long form. An option of another engine is refused, as it would do nothing. */
export function checkEngine(engine: EngineName | EngineOptions = 'memory'): EngineOptions {
  if (typeof engine === 'string') return { name: checkChoice('engine', engine, ENGINE_NAMES) };
  const options = checkShape(engineSchema, toPlainData(engine), 'The engine', 'INVALID_OPTION');
  const own = ENGINES[options.name].options;
  for (const owner of ENGINE_NAMES) {
    const foreign = ENGINES[owner].options.find((key) => key in options && !own.includes(key));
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

export function isInProcess(name: EngineName): boolean {
  return Object.hasOwn(ENGINES, name) && ENGINES[name].dialect === undefined;
}
