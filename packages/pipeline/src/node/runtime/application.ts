import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { FeatureloomError, checkDay, quote, suggest, within } from '@featureloom/core/internal';
import type { WarningHandler } from '@featureloom/core/internal';
import type { SpecOverrides } from '@featureloom/spec/internal';
import { findApplicationFile, readClassNames } from './application-file.js';
import { checkApplicationState, type ApplicationState } from './application-state.js';
import type { ClassExports } from './bundle-classes.js';
import { checkRoles, isSwapped } from './check-roles.js';
import { loadConfig, propertiesOf } from './config-file.js';
import type { Properties } from './config-properties.js';
import { checkFileProperties } from './file-properties.js';
import { ClassIndex } from './find-class.js';
import { loadClasses, type Bundle, type ClassesByRole } from './load-classes.js';
import { INPUT, ROLES, ownRoles, type ClassNames } from './roles.js';

/** What one use of a spec or an application changes in it. It is plain JSON. */
export interface Configuration extends SpecOverrides {
  /** The content of a configuration file: `[{ name: 'fp', parameters: [{ key, value }] }]`. */
  readonly config?: unknown;
  /** Fitted state to score with. Null drops the state there is, so that a run fits again. */
  readonly state?: object | null;
}

export const CONFIGURATION_NAMES = ['config', 'set', 'tables', 'snapshot', 'state'];

/** Classes with their properties, from a folder or an artifact. */
export interface Application {
  /** The application file or the artifact, where it is a file. */
  readonly path?: string;
  /** What paths in the properties are relative to. */
  readonly folder: string;
  /** The files that it was made from, which no output may overwrite. */
  readonly sources: readonly string[];
  readonly classes: ClassNames;
  readonly bundle: Bundle;
  /** What the bundle exports, if it has been run already. */
  readonly loaded?: ClassesByRole;
  readonly featureHash: string;
  readonly properties: Properties;
  /** Keys that the caller has set, and so expects a class to read. */
  readonly overridden: readonly string[];
  readonly state?: ApplicationState;
}

/** Finds, bundles and checks the classes of an application file. It runs their modules' top level. */
export async function loadApplication(
  source: string,
  { configFile, onWarning }: { readonly configFile?: string; readonly onWarning: WarningHandler },
): Promise<Application> {
  const file = await findApplicationFile(source);
  const folder = resolve(dirname(file));
  const named = await readClassNames(file, onWarning);
  const config = configFile ?? [join(dirname(file), 'config.json')].find(existsSync);
  const properties = config === undefined ? {} : await loadConfig(config, onWarning);
  const built = await buildClasses(file, named, onWarning);
  const sources = [file, ...(config === undefined ? [] : [config]), ...built.sources];
  return { ...built, path: resolve(file), folder, sources, properties, overridden: [] };
}

async function buildClasses(
  file: string,
  classes: ClassNames,
  onWarning: WarningHandler,
): Promise<Pick<Application, 'classes' | 'bundle' | 'loaded' | 'featureHash' | 'sources'>> {
  const index = new ClassIndex(dirname(file));
  const found: ClassExports = await Promise.all(
    ownRoles(classes).map(async (role) => [role, await index.find(classes[role]!)] as const),
  );
  const { bundleClasses, hashClasses } = await import('./bundle-classes.js');
  const { bundle, sources } = await bundleClasses(file, found, onWarning);
  const loaded = await loadClasses(bundle);
  if (isSwapped(classes, loaded)) {
    const keys = `${ROLES.dataLoader.key} and ${ROLES.pipelineFactory.key}`;
    const message = `The classes of ${keys} are swapped in ${file}. Each is used as what it is.`;
    onWarning({ code: 'SWAPPED_CLASSES', message });
    const swapped = { dataLoader: classes.pipelineFactory!, pipelineFactory: classes.dataLoader };
    return buildClasses(file, { ...classes, ...swapped }, onWarning);
  }
  within({ place: file }, () => checkRoles(classes, loaded));
  const makers = found.filter(([role]) => role !== 'dataLoader' && role !== 'dataSaver');
  return { classes, bundle, loaded, sources, featureHash: await hashClasses(file, makers) };
}

/** A checked copy with other properties or state. No code is run. */
export async function configureApplication(
  application: Application,
  { config = [], set = {}, tables = {}, snapshot, state }: Configuration,
): Promise<Application> {
  const changes = new Map<string, unknown>(Object.entries({ ...propertiesOf(config), ...set }));
  for (const [name, path] of Object.entries(tables)) changes.set(pathKeyOf(name), path);
  if (snapshot !== undefined) {
    within({ place: 'the snapshot' }, () => checkDay(snapshot));
    changes.set('snapshot', snapshot);
  }
  const values = new Map(Object.entries(application.properties));
  for (const [key, value] of changes) {
    if (value === null || value === undefined) values.delete(key);
    else values.set(key, typeof value === 'string' ? value : JSON.stringify(value));
  }
  const properties = Object.fromEntries(values);
  checkFileProperties(application.classes, properties);
  const overridden = [...application.overridden, ...changes.keys()];
  const changed = { ...application, properties, overridden, state: undefined };
  const wanted = state === undefined ? application.state : state;
  if (wanted === undefined || wanted === null) return changed;
  return { ...changed, state: await checkApplicationState(wanted, changed) };
}

function pathKeyOf(table: string): string {
  if (table === INPUT) return `${INPUT}.path`;
  throw new FeatureloomError('UNKNOWN_TABLE', `An application has no table ${quote(table)}`, {
    fix: suggest(table, [INPUT]),
  });
}
