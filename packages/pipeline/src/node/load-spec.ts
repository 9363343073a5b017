import { resolve } from 'node:path';
import { FeatureloomError, readStored } from '@featureloom/core/internal';
import type { StoredFormat, WarningHandler } from '@featureloom/core/internal';
import { readText, showPath } from '@featureloom/io/internal/files';
import {
  SPEC_LIMITS,
  STATE_FORMAT,
  atLine,
  originOf,
  parseSpec,
  withOrigin,
} from '@featureloom/spec/internal';
import type { FileAccess, FittedState, Spec } from '@featureloom/spec/internal';
import { withIncludes, type ReadingOptions } from './spec-files.js';

/**
 * Reads a spec file, in any usual encoding. Its paths are then relative to that file, and errors
 * give its lines. The files that it includes are put in, read through `files` where that is given.
 *
 * @example
 * const features = await runSpec(await loadSpec('features.yaml'));
 */
export async function loadSpec(
  path: string,
  { onWarning, files }: { readonly onWarning?: WarningHandler; readonly files?: FileAccess } = {},
): Promise<Spec> {
  const text = await readText(path, { maxBytes: SPEC_LIMITS.bytes.most, onWarning });
  return specOfText(text, path, { onWarning, files });
}

/** `loadSpec` for a file that has been read. */
export function specOfText(text: string, path: string, options: ReadingOptions): Spec {
  const spec = parseSpec(text, { file: path });
  return withIncludes(withOrigin(spec, { ...originOf(spec)!, path: resolve(path) }), options);
}

/**
 * Reads the state file that `featureloom fit` wrote.
 *
 * @example
 * const features = await transformSpec(spec, await loadState('state.json'));
 */
export function loadState(path: string): Promise<FittedState> {
  return loadStored(STATE_FORMAT, path);
}

export async function loadStored<Content>(
  kind: StoredFormat<Content>,
  path: string,
): Promise<Content> {
  const text = await readText(path);
  try {
    return readStored(kind, JSON.parse(text));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw atLine(error, path);
    const problem = `The ${kind.noun} ${showPath(path)} is not valid JSON`;
    throw new FeatureloomError(kind.code, problem, { fix: kind.fix, cause: error });
  }
}
