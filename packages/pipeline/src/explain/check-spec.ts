import { openBackend } from '#backend';
import { dryRun } from '../plan/dry-run.js';
import type { Backend } from '../run/backend.js';
import { openTables } from '../run/open-tables.js';
import type { SpecOptionsWithState } from '../run/options.js';
import type { RunSetting } from '../run/run-setting.js';
import { SpecRun } from '../run/spec-run.js';
import { withBackend } from '../run/with-run.js';
import type { Spec } from '../spec/spec.js';

/** The warnings that follow from a plan, whatever its rows. */
const PLAN_WARNINGS = ['POSSIBLE_LEAK', 'LABEL_STEP_SKIPPED'];

/**
 * Rejects with the first fault of a spec: in its shape, or in the names and types that it uses.
 * Warns of features that may see the future. Text files are scanned for their types, and steps
 * learn only if a later one names what they make.
 *
 * @example
 * await checkSpec(spec, { tables: { sales } });
 */
export function checkSpec(spec: Spec, options: SpecOptionsWithState = {}): Promise<void> {
  return withBackend(spec, options, openBackend, checkWith);
}

export async function checkWith(setting: RunSetting, backend: Backend): Promise<void> {
  const task = { ...setting, readText: backend.readText };
  const { schemas } = await openTables(task, backend, { typesOnly: true });
  const { isComplete, warnings } = await dryRun(task, schemas);
  for (const warning of warnings) {
    if (PLAN_WARNINGS.includes(warning.code)) setting.onWarning(warning);
  }
  if (!isComplete) await SpecRun.plan(setting, backend);
}
