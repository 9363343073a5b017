import {
  FeatureloomError,
  checkChoice,
  checkOptionNames,
  invalidOption,
} from '@featureloom/core/internal';
import { overrideSpec, withSpecRun } from '@featureloom/spec/internal';
import type { EngineName, EngineOptions, OutputSpec } from '@featureloom/spec/internal';
import { prepareSpec, type Scorer } from '../../prepare-spec.js';
import { fromHere, hostOf } from '../node-host.js';
import type { SaveOptions } from '../runtime/application-run.js';
import { applicationScorer } from '../runtime/application-scorer.js';
import { SAVE_OPTION_NAMES, checkEngineOfClasses, runClasses } from '../runtime/run-application.js';
import type { JobResult } from '../runtime/run-application.js';
import type { SessionOptions } from '../runtime/run-session.js';
import { writeRecorded } from '../write-recorded.js';
import { INSIDE, type Artifact, type SpecArtifact } from './artifact.js';
import { withPackedSpec } from './packed-spec.js';

export interface RunArtifactOptions extends SaveOptions {
  /** Takes the place of the spec's `engine`, with all of its options. */
  readonly engine?: EngineName | EngineOptions;
  /** For a spec with state: keeps the labels, for a validation set. */
  readonly labels?: boolean;
}

export interface PrepareArtifactOptions extends SessionOptions {
  /** The tables that each call to `score` brings. Defaults to the artifact's `input`. */
  readonly scored?: readonly string[];
}

/**
 * Scores with an artifact's state, or fits where it has none, and writes the result. Paths start at
 * the current folder. An artifact that holds code runs it with all the rights of this process.
 *
 * @example
 * const { manifest } = await runArtifact(await openArtifact('churn.loom'), { output: 'out.csv' });
 */
export async function runArtifact(
  artifact: Artifact,
  options: RunArtifactOptions = {},
): Promise<JobResult> {
  checkOptionNames(options, ['engine', 'labels', ...SAVE_OPTION_NAMES]);
  if (artifact.kind === 'classes') checkEngineOfClasses(options.engine);
  if (artifact.kind === 'classes' && options.labels !== undefined) {
    throw invalidOption(
      'labels',
      'Classes decide for themselves what scoring keeps',
      'Remove "labels".',
    );
  }
  const { manifest, state } = await (artifact.kind === 'spec'
    ? runPackedSpec(artifact, options)
    : runClasses(artifact[INSIDE].application, options));
  return { manifest: { ...manifest, artifactHash: artifact.hash }, state };
}

function runPackedSpec(artifact: SpecArtifact, options: RunArtifactOptions): Promise<JobResult> {
  const { engine, labels, signal, onProgress, onWarning } = options;
  const output = absoluteOutput(options.output);
  return withPackedSpec(artifact, options.files?.resolve, (packed, files) => {
    const spec = output ? overrideSpec(packed, { set: { output } }) : packed;
    const resolve: typeof files.resolve = (path, purpose) =>
      purpose === 'write' && path === output?.path ? path : files.resolve(path, purpose);
    const request = { engine, labels, signal, onProgress, onWarning, state: artifact.state };
    return withSpecRun(spec, { ...request, files: { ...files, resolve } }, hostOf, writeRecorded);
  });
}

function absoluteOutput(output: SaveOptions['output']): OutputSpec | undefined {
  const options = typeof output === 'string' ? { path: output } : output;
  return options?.path === undefined ? options : { ...options, path: fromHere(options.path) };
}

/**
 * Gets a fitted artifact ready to score many small tables in this process, as `prepareSpec` does.
 * For classes, the rows stand for what the loader would give, and the artifact's code is run.
 *
 * @example
 * const scorer = await prepareArtifact(artifact);
 * const features = await scorer.score({ [artifact.input]: [{ id: 7, amount: 12.5 }] });
 */
export async function prepareArtifact(
  artifact: Artifact,
  options: PrepareArtifactOptions = {},
): Promise<Scorer> {
  checkOptionNames(options, ['scored', 'files', 'onWarning', 'onProgress', 'signal']);
  const { scored = [artifact.input], ...shared } = options;
  if (!artifact.state) {
    throw new FeatureloomError('INVALID_STATE', 'The artifact has no fitted state to score with', {
      fix: 'Run "featureloom fit", and pack it again with --state.',
    });
  }
  for (const name of scored) checkChoice('table', name, artifact.tables);
  if (artifact.kind === 'classes') return applicationScorer(artifact[INSIDE].application, shared);
  return withPackedSpec(artifact, shared.files?.resolve, (spec, files) =>
    prepareSpec(spec, artifact.state!, { ...shared, scored, files }),
  );
}
