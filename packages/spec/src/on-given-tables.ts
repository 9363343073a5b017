// `@featureloom/pipeline` has the same two functions for specs that read files.

import { explainRun, type Explanation } from './explain/explain-spec.js';
import type { Spec } from './file/spec.js';
import { givenHost } from './run/given-host.js';
import type { SpecOptionsWithState } from './run/options.js';
import { withSpecRun } from './run/spec-run.js';

/**
 * Rejects with the first fault of a spec: in its shape, or in the names and types that it uses.
 * Warns of features that may see the future. All of its tables must be in `tables`.
 *
 * @example
 * await checkSpec(spec, { tables: { sales } });
 */
export function checkSpec(spec: Spec, options: SpecOptionsWithState = {}): Promise<void> {
  return withSpecRun(spec, options, givenHost, (run) => run.check());
}

/**
 * Says what each column of the result means. All of the spec's tables must be in `tables`.
 *
 * @example
 * const { columns } = await explainSpec(spec, { tables: { sales } });
 */
export function explainSpec(spec: Spec, options: SpecOptionsWithState = {}): Promise<Explanation> {
  return withSpecRun(spec, options, givenHost, explainRun);
}
