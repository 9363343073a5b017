import { FeatureloomError, checkOptionNames, printWarning } from '@featureloom/core/internal';
import { isInProcess, type EngineName, type EngineOptions } from '@featureloom/spec/internal';
import { applicationManifest, type JobManifest } from './application-manifest.js';
import { ApplicationRun, type SaveOptions } from './application-run.js';
import type { ApplicationState } from './application-state.js';
import { CONFIGURATION_NAMES, configureApplication, loadApplication } from './application.js';
import type { Application, Configuration } from './application.js';

export interface ApplicationOptions extends Configuration, SaveOptions {
  /** Defaults to the `config.json` beside the application file. */
  readonly configFile?: string;
}

export interface JobResult<State = object> {
  readonly manifest: JobManifest;
  /** What was fitted or scored with. Left out for a pipeline with an estimator that cannot be saved. */
  readonly state?: State;
}

export const SAVE_OPTION_NAMES = [
  'output',
  'keepSaver',
  'files',
  'onWarning',
  'onProgress',
  'signal',
];

/**
 * Runs the classes that an `application.yaml` or `application.properties` names: the loader, the
 * transformer, the pipeline and the saver. With `state` the pipeline is restored instead of fitted.
 *
 * @example
 * const { state } = await runApplication('churn');
 * await runApplication('churn', { state, tables: { input: 'today.csv' }, output: 'scoring.csv' });
 */
export async function runApplication(
  path: string,
  options: ApplicationOptions = {},
): Promise<JobResult<ApplicationState>> {
  checkOptionNames(options, ['configFile', ...CONFIGURATION_NAMES, ...SAVE_OPTION_NAMES]);
  const { configFile, onWarning = printWarning } = options;
  const loaded = await loadApplication(path, { configFile, onWarning });
  return runClasses(await configureApplication(loaded, options), options);
}

export async function runClasses(
  application: Application,
  options: SaveOptions,
): Promise<JobResult<ApplicationState>> {
  const run = await ApplicationRun.prepare(application, options);
  await run.compute();
  await run.save();
  return recordRun(run, application.state ? 'transform' : 'run');
}

export async function recordRun(
  run: ApplicationRun,
  command: JobManifest['command'],
): Promise<JobResult<ApplicationState>> {
  run.warnOfUnread();
  const state = await run.fittedState().catch((error: unknown) => {
    if (error instanceof FeatureloomError && error.code === 'INVALID_STATE') return undefined;
    throw error;
  });
  return { manifest: await applicationManifest(run, command, state), state };
}

export function checkEngineOfClasses(engine: EngineName | EngineOptions = 'memory'): void {
  const { name, ...options } = typeof engine === 'string' ? { name: engine } : engine;
  if (isInProcess(name) && Object.values(options).every((value) => value === undefined)) return;
  const problem = 'Classes run in this process, so the choice of an engine has no meaning';
  throw new FeatureloomError('INVALID_OPTION', problem, {
    fix: 'Leave it out. A class may call runSpec() with any engine.',
  });
}
