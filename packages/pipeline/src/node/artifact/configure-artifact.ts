import { isDeepStrictEqual } from 'node:util';
import {
  FeatureloomError,
  checkOptionNames,
  quote,
  readStored,
  toList,
} from '@featureloom/core/internal';
import {
  STATE_FORMAT,
  atSpecLine,
  checkShape,
  checkState,
  chooseEngine,
  overrideSpec,
  readYaml,
  tablesRead,
  validateSpec,
} from '@featureloom/spec/internal';
import type { FittedState, Spec, ValidSpec, ValidStep } from '@featureloom/spec/internal';
import { z } from 'zod';
import { CONFIGURATION_NAMES, configureApplication } from '../runtime/application.js';
import type { Configuration } from '../runtime/application.js';
import { propertiesOf } from '../runtime/config-file.js';
import type { Properties } from '../runtime/config-properties.js';
import { INPUT } from '../runtime/roles.js';
import { INSIDE, type Artifact, type SpecArtifact } from './artifact.js';

/**
 * A copy of an artifact with other values, tables or state, checked as a whole. A change that its
 * state was not fitted with is refused. No code is run.
 *
 * @example
 * const tonight = await configureArtifact(artifact, { snapshot: '2024-06-30' });
 */
export async function configureArtifact(
  artifact: Artifact,
  configuration: Configuration,
): Promise<Artifact> {
  checkOptionNames(configuration, CONFIGURATION_NAMES);
  checkOverrides(configuration);
  if (artifact.kind === 'spec') return configureSpecArtifact(artifact, configuration);
  const application = await configureApplication(artifact[INSIDE].application, configuration);
  const { properties, state } = application;
  return { ...artifact, properties, state, [INSIDE]: { ...artifact[INSIDE], application } };
}

/** A configuration may come straight from a request's body. */
function checkOverrides({ set, tables, snapshot }: Configuration): void {
  const schema = z.object({
    set: z.record(z.string(), z.unknown()).optional(),
    tables: z.record(z.string(), z.string().min(1)).optional(),
    snapshot: z.string().optional(),
  });
  checkShape(schema, { set, tables, snapshot }, 'The configuration', 'INVALID_OPTION');
}

async function configureSpecArtifact(
  artifact: SpecArtifact,
  configuration: Configuration,
): Promise<SpecArtifact> {
  const { config = [], tables = {} } = configuration;
  const spec = configureSpec(artifact.spec, propertiesOf(config), configuration);
  const wanted = configuration.state === undefined ? artifact.state : configuration.state;
  const { valid, state } = await checkSpecAndState(spec, wanted ?? undefined);
  const { header } = artifact[INSIDE];
  const texts = new Set(header.texts.map(({ path }) => path));
  const absent = rulesSteps(valid).find(({ path }) => !texts.has(path));
  if (absent) throw notPacked(absent.path);
  const isAsPacked = (name: string): boolean =>
    isDeepStrictEqual(
      toList(valid.tables.get(name)?.options.path),
      header.tables.filter((file) => file.name === name).map(({ path }) => path),
    );
  const included = artifact.included.filter(
    (name) => !Object.hasOwn(tables, name) && isAsPacked(name),
  );
  return {
    ...artifact,
    spec,
    state,
    tables: tablesRead(valid),
    input: inputChain(valid).at(-1)!,
    included,
  };
}

/** For a spec, each property is an override: a dotted path, and a value in YAML. */
export function configureSpec(
  spec: Spec,
  properties: Properties,
  { set, tables, snapshot }: Configuration,
): Spec {
  const values = Object.entries(properties).map(
    ([key, text]) => [key, readYaml(text, `the property ${quote(key)}`).value] as const,
  );
  return overrideSpec(spec, { set: { ...Object.fromEntries(values), ...set }, tables, snapshot });
}

/** Checks all that needs no table. */
export async function checkSpecAndState(
  spec: Spec,
  given: unknown,
): Promise<{ valid: ValidSpec; state?: FittedState }> {
  try {
    // A spec lists no tables where a job names its input, or fitting was given them in memory.
    const fitted = given === undefined ? [] : readStored(STATE_FORMAT, given).tables;
    const names = given === undefined ? [spec.input ?? INPUT] : fitted.map(({ name }) => name);
    const valid = await validateSpec(spec, spec.tables ? [] : names);
    chooseEngine(undefined, valid.written.engine);
    tablesRead(valid);
    return { valid, state: given === undefined ? undefined : await checkState(given, valid) };
  } catch (error) {
    throw atSpecLine(error, spec);
  }
}

/** The steps that read a file of rules. */
export function rulesSteps({ tables, steps }: ValidSpec): { step: ValidStep; path: string }[] {
  return [...[...tables.values()].flatMap((table) => table.steps), ...steps].flatMap((step) => {
    const { xml } = step.options as { xml?: string };
    return step.name === 'categorize' && xml !== undefined ? [{ step, path: xml }] : [];
  });
}

/** The spec's input, the table that it is made from, and so on to one that is read. */
export function inputChain(spec: ValidSpec, name = spec.input): string[] {
  const { input } = spec.tables.get(name)!.options;
  return input === undefined ? [name] : [name, ...inputChain(spec, input)];
}

export function notPacked(path: string): FeatureloomError {
  return new FeatureloomError('FILE_ERROR', `The artifact does not hold ${quote(path)}`, {
    fix: 'Pack the spec again with that file.',
  });
}
