import {
  FeatureloomError,
  checkOptionNames,
  printWarning,
  quote,
  within,
} from '@featureloom/core/internal';
import type { Warning, WarningHandler } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { withTypes } from '@featureloom/engine/internal';
import type { Spec } from '../spec/spec.js';
import { tablesInOrder } from '../spec/table-order.js';
import { validateSpec } from '../spec/validate-spec.js';
import type { ValidSpec } from '../spec/validate-spec.js';
import { checkState } from '../state/fitted-state.js';
import type { FittedState } from '../state/fitted-state.js';
import { originOf, withOrigin } from '../spec/origin.js';
import type { BackendSettings } from './backend.js';
import { chooseEngine } from './engine-options.js';
import { SPEC_OPTION_NAMES } from './options.js';
import type { SpecOptionsWithState } from './options.js';

/** What a caller asks for, before `settleRun` has checked it. */
export type RunRequest = SpecOptionsWithState;

/** A checked spec with all that its caller has chosen. No file has been opened. */
export interface RunSetting extends BackendSettings {
  readonly state?: FittedState;
  readonly onWarning: WarningHandler;
  /** The warnings so far. */
  readonly warnings: readonly Warning[];
}

export async function settleRun(written: Spec, request: RunRequest): Promise<RunSetting> {
  checkOptionNames(request, [...SPEC_OPTION_NAMES, 'state']);
  within({ place: '"files"' }, () =>
    checkOptionNames(request.files ?? {}, ['resolve', 'readText']),
  );
  request.signal?.throwIfAborted();
  const tables = new Map(Object.entries(request.tables ?? {}));
  const valid = await validateSpec(written, [...tables.keys()]);
  const spec = { ...valid, written: withOrigin(valid.written, originOf(written)) };
  const engine = chooseEngine(request.engine, spec.written.engine);
  const state = request.state === undefined ? undefined : await checkState(request.state, spec);
  const { warnings, onWarning } = warnOnce(request.onWarning ?? printWarning);
  const read = tablesRead(spec);
  const external = read.filter((name) => !tables.has(name));
  for (const name of external) checkHasSource(spec, name);
  const given = new Map<string, TableInput>();
  for (const [name, table] of tables) {
    if (read.includes(name)) given.set(name, withDeclaredTypes(spec, name, table));
    else if (external.length > 0) onWarning(unusedTable(name, external));
  }
  return { ...request, spec, engine, state, given, external, onWarning, warnings };
}

/** The tables that the result depends on, but not those made from others. */
export function tablesRead(spec: ValidSpec): string[] {
  return tablesInOrder(spec).filter((name) => spec.tables.get(name)!.options.input === undefined);
}

export function withDeclaredTypes(
  { tables, timeZone }: ValidSpec,
  name: string,
  table: TableInput,
): TableInput {
  const { types } = tables.get(name)!.options;
  if (!types) return table;
  return within({ place: `table ${quote(name)}`, path: ['tables', name, 'types'] }, () =>
    withTypes(table, types, { timeZone }),
  );
}

function checkHasSource(spec: ValidSpec, name: string): void {
  const { path, table } = spec.tables.get(name)!.options;
  if (path !== undefined || table !== undefined) return;
  throw new FeatureloomError('INVALID_SPEC', `The table ${quote(name)} has no "path"`, {
    path: ['tables', name],
    fix: 'Add one, or supply the table when you run the spec.',
  });
}

function unusedTable(name: string, external: readonly string[]): Warning {
  const read = external.map(quote).join(', ');
  const message = `The given table ${quote(name)} is not used, while the spec reads ${read}.`;
  return { code: 'UNUSED_TABLE', message };
}

/** A learning query and the result share their first steps, and would share their warnings. */
function warnOnce(handler: WarningHandler): Pick<RunSetting, 'warnings' | 'onWarning'> {
  const warnings: Warning[] = [];
  const seen = new Set<string>();
  const onWarning = (warning: Warning): void => {
    if (seen.has(warning.message)) return;
    seen.add(warning.message);
    warnings.push(warning);
    handler(warning);
  };
  return { warnings, onWarning };
}
