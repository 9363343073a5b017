import { FeatureloomError } from '@featureloom/core/internal';
import type { FileAccess } from '../run/options.js';
import { atLine, withOrigin } from './origin.js';
import { isRecord } from './plain-data.js';
import { readYaml } from './read-yaml.js';
import { resolveIncludes } from './resolve-includes.js';
import type { Spec } from './spec.js';

/**
 * Reads the YAML or JSON text of a spec. Its options are checked when it is used, and errors then
 * give their line. `file` is the name that they show. With `files.readText`, the files that it
 * includes are put in now, and otherwise when it is run.
 *
 * @example
 * const spec = parseSpec('input: sales\nsteps:\n  - filter: amount > 0');
 */
export function parseSpec(
  text: string,
  { file, files }: { readonly file?: string; readonly files?: Pick<FileAccess, 'readText'> } = {},
): Spec {
  const { value, lineOf } = readYaml(text, file);
  if (isRecord(value)) {
    const spec = withOrigin(value, { file, lineOf });
    return files?.readText ? resolveIncludes(spec, files.readText) : spec;
  }
  const problem = value === null ? 'The spec is empty' : 'There is no spec';
  const fix = 'A spec is a YAML map with "tables", "input" and "steps".';
  throw atLine(new FeatureloomError('INVALID_SPEC', problem, { fix }), file);
}
