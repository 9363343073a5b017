import { extname } from 'node:path';
import { FeatureloomError } from '@featureloom/core';
import type { EngineOptions, Spec } from '@featureloom/pipeline';
import { fromHere } from '@featureloom/pipeline/internal';
import { ENGINES, checkEngine, overrideSpec, readYaml } from '@featureloom/spec/internal';
import type { Assignment, ResultFlags, SpecFlags } from '../options.js';
import { WrongCall } from '../terminal/failure.js';

/** A spec with the command's overrides. Their paths are relative to the current folder. */
export function applyFlags(spec: Spec, flags: ResultFlags): Spec {
  const { set = [], table = [], snapshot, output } = flags;
  const changed = overrideSpec(spec, { set: valuesOf('--set', set) });
  const tables = table.map(([name, path]) => [name, tablePlace(changed, name, path)] as const);
  return partOfCall(() =>
    overrideSpec(changed, {
      tables: Object.fromEntries(tables),
      snapshot,
      set: output === undefined ? {} : { output: outputAt(changed, fromHere(output)) },
    }),
  );
}

/** Values are YAML, but a lone mark such as the "," of `decimal=,` is that mark. */
export function valuesOf(flag: string, given: readonly Assignment[]): Record<string, unknown> {
  const valueOf = (key: string, text: string): unknown =>
    /^\D$/.test(text) ? text : partOfCall(() => readYaml(text, `${flag} ${key}`).value);
  return Object.fromEntries(given.map(([key, text]) => [key, valueOf(key, text)]));
}

/** Runs work whose faults lie in the flags, and not in the spec or the data. */
function partOfCall<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof FeatureloomError ? new WrongCall(error.message) : error;
  }
}

/** For a table that the spec takes from the catalog, a name without a slash is one as well. */
function tablePlace({ tables = {} }: Spec, name: string, place: string): string {
  const table = Object.hasOwn(tables, name) ? tables[name] : undefined;
  const isCatalog = typeof table === 'object' && table.table !== undefined;
  return isCatalog && !/[\\/]/.test(place) ? place : fromHere(place);
}

/** The spec's output options go with its kind of file, so another ending drops them. */
function outputAt({ output }: Spec, path: string): Spec['output'] {
  if (typeof output !== 'object') return path;
  const isSameKind = extname(output.path ?? '') === extname(path);
  return isSameKind
    ? { ...output, table: undefined, path }
    : { path, guardFormulas: output.guardFormulas };
}

/** The engine that the flags choose, or nothing where they leave it to the spec. */
export function engineOf(spec: Spec, flags: SpecFlags): EngineOptions | undefined {
  const { engine, remote, memoryLimit, threads } = flags;
  const given = Object.entries({ remote, memoryLimit, threads }).filter(([, value]) => value);
  if (!engine && given.length === 0) return undefined;
  const written = typeof spec.engine === 'string' ? { name: spec.engine } : spec.engine;
  const name = engine ?? (remote ? 'spark' : (written?.name ?? 'memory'));
  const options = { ...(written?.name === name && written), name, ...Object.fromEntries(given) };
  if (ENGINES[name]?.isRemote && !('remote' in options)) {
    throw new WrongCall('The spark engine has no address. Add --remote sc://HOST:PORT.');
  }
  return partOfCall(() => checkEngine(options));
}
