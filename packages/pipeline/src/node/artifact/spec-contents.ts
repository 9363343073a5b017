import { readFile, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import {
  FeatureloomError,
  checkChoice,
  locate,
  quote,
  toList,
  within,
} from '@featureloom/core/internal';
import type { WarningHandler } from '@featureloom/core/internal';
import { fileError, readText } from '@featureloom/io/internal/files';
import {
  REFIT_FIX,
  SPEC_LIMITS,
  atSpecLine,
  originOf,
  tablesRead,
} from '@featureloom/spec/internal';
import type { FittedState, Spec, ValidSpec, ValidStep } from '@featureloom/spec/internal';
import type { CategorizeOptions } from '@featureloom/transforms';
import { specOfText } from '../load-spec.js';
import type { Configuration } from '../runtime/application.js';
import { loadConfig, propertiesOf } from '../runtime/config-file.js';
import { checkSpecAndState, configureSpec, rulesSteps } from './configure-artifact.js';
import { ENTRY, jsonText, type Contents } from './header.js';
import { DEFAULT_LIMITS, checkLimit } from './limits.js';

export interface PackOptions extends Configuration {
  /** A configuration file. For an application it defaults to the `config.json` beside it. */
  readonly configFile?: string;
  /** Tables of a spec to put into the artifact, such as lookups. Each is a file, or a list of files. */
  readonly include?: readonly string[];
  readonly onWarning?: WarningHandler;
}

interface PackedFile {
  readonly path: string;
  readonly entry: string;
  readonly content: string | Uint8Array;
}

/** A spec with the files that it includes put in, the rules that it reads and the tables to include. No other table is opened. */
export async function specContents(
  file: string,
  options: PackOptions & { readonly onWarning: WarningHandler },
): Promise<Contents> {
  const { configFile, config = [], include = [], onWarning } = options;
  const text = await readText(file, { maxBytes: SPEC_LIMITS.bytes.most, onWarning });
  const written = specOfText(text, file, { onWarning });
  const { included = [] } = originOf(written)!;
  const fromFile = configFile === undefined ? {} : await loadConfig(configFile, onWarning);
  const spec = configureSpec(written, { ...fromFile, ...propertiesOf(config) }, options);
  const { valid, state } = await checkSpecAndState(spec, options.state ?? undefined);
  checkNoSecret(spec);
  const folder = dirname(file);
  const texts = await readRules(valid, folder, state, onWarning).catch((error: unknown) => {
    throw atSpecLine(error, spec);
  });
  const names = [...new Set(include)].sort();
  const parts = names.flatMap((name) => pathsOf(valid, name).map((path) => ({ name, path })));
  const tables = await Promise.all(parts.map((part, at) => readTable(part, folder, at)));
  const isChanged = included.length > 0 || JSON.stringify(spec) !== JSON.stringify(written);
  const packed = [...texts, ...tables];
  const data = [...valid.tables.values()].flatMap((table) => table.options.path ?? []);
  return {
    header: {
      kind: 'spec',
      texts: texts.map(({ path, entry }) => ({ path, entry })),
      tables: tables.map(({ path, entry }, index) => ({ name: parts[index].name, path, entry })),
    },
    files: [
      [ENTRY.spec, isChanged ? jsonText(spec) : text],
      ...packed.map(({ entry, content }) => [entry, content] as const),
    ],
    state,
    sources: [
      file,
      ...[...included, ...texts.map(({ path }) => path), ...data].map((to) => resolve(folder, to)),
    ],
  };
}

function checkNoSecret({ engine }: Spec): void {
  if (typeof engine !== 'object' || !/token=/i.test(engine.remote ?? '')) return;
  throw new FeatureloomError('INVALID_SPEC', 'The Spark address holds a token', {
    fix: 'Keep it out of the artifact: set SPARK_CONNECT_AUTHENTICATE_TOKEN where it runs.',
  });
}

async function readRules(
  spec: ValidSpec,
  folder: string,
  state: FittedState | undefined,
  onWarning: WarningHandler,
): Promise<PackedFile[]> {
  const files = new Map<string, PackedFile>();
  for (const { step, path } of rulesSteps(spec)) {
    try {
      const limit = { maxBytes: SPEC_LIMITS.bytes.most, onWarning };
      const content = await readText(resolve(folder, path), limit);
      await checkRules(step, path, content, state);
      if (!files.has(path)) files.set(path, { path, entry: `rules/${files.size}.xml`, content });
    } catch (error) {
      throw locate(error, step.context);
    }
  }
  return [...files.values()];
}

/** A spec's hash covers the path of its rules, but state holds the rules as they were. */
async function checkRules(
  step: ValidStep,
  path: string,
  xml: string,
  state: FittedState | undefined,
): Promise<void> {
  const { rulesOf, rulesToState } = await import('@featureloom/transforms/internal');
  const options = { ...(step.options as object), xml } as CategorizeOptions;
  const rules = within({ place: quote(path) }, () => rulesToState(rulesOf(options)));
  const fitted = state?.steps.find((entry) => entry.step === step.context.path.join('.'));
  if (!fitted || JSON.stringify(fitted.learned) === JSON.stringify(rules)) return;
  const problem = `${quote(path)} has changed since the state was fitted`;
  throw new FeatureloomError('INVALID_STATE', problem, { fix: REFIT_FIX });
}

function pathsOf(spec: ValidSpec, name: string): readonly string[] {
  const { path } = spec.tables.get(checkChoice('table', name, tablesRead(spec)))!.options;
  if (path === undefined) throw notSingleFiles(name);
  return toList(path);
}

function notSingleFiles(name: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', `The table ${quote(name)} is not a single file`, {
    fix: 'Write it to one file, list its files, or give its path when the artifact is run.',
  });
}

async function readTable(
  { name, path }: { readonly name: string; readonly path: string },
  folder: string,
  position: number,
): Promise<PackedFile> {
  const file = resolve(folder, path);
  const failed = (error: unknown): never => {
    throw fileError('read', file, error);
  };
  const status = /[*?]/.test(path) ? undefined : await stat(file).catch(failed);
  if (!status?.isFile()) throw notSingleFiles(name);
  checkLimit(DEFAULT_LIMITS, 'maxExpandedBytes', status.size);
  // The ending tells the format.
  const ending = /(\.\w{1,10})?(\.gz)?$/i.exec(path)![0];
  return {
    path,
    entry: `tables/${position}${ending}`,
    content: await readFile(file).catch(failed),
  };
}
