import {
  FeatureloomError,
  checkFlag,
  checkOptionNames,
  invalidOption,
  quote,
  within,
} from '@featureloom/core/internal';
import type { Warning } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { RunLog, dayLikeColumns, fittedColumns, withTypes } from '@featureloom/engine/internal';
import { originOf, withOrigin } from '../file/origin.js';
import type { EngineOptions, Spec } from '../file/spec.js';
import { tablesRead } from '../file/table-order.js';
import { validateSpec, type ValidSpec } from '../file/validate-spec.js';
import { checkState, type FittedState } from '../state/fitted-state.js';
import { chooseEngine } from './engine-options.js';
import { SPEC_OPTION_NAMES, type FileAccess, type SpecOptionsWithState } from './options.js';

/** A checked spec with all that its caller has chosen. No file has been opened. */
export interface SpecSetting {
  readonly spec: ValidSpec;
  readonly engine: EngineOptions;
  readonly state?: FittedState;
  /** False for scoring. Fitting and validation make the labels. */
  readonly hasLabels: boolean;
  readonly files?: FileAccess;
  /** The caller's tables that the spec uses, with their declared types. */
  readonly given: ReadonlyMap<string, TableInput>;
  /** The other tables that it reads. */
  readonly external: readonly string[];
  readonly log: RunLog;
}

export async function settleRun(
  written: Spec,
  request: SpecOptionsWithState,
): Promise<SpecSetting> {
  checkOptionNames(request, [...SPEC_OPTION_NAMES, 'state', 'labels']);
  within({ place: '"files"' }, () =>
    checkOptionNames(request.files ?? {}, ['resolve', 'readText']),
  );
  request.signal?.throwIfAborted();
  const tables = new Map(Object.entries(request.tables ?? {}));
  const valid = await validateSpec(written, [...tables.keys()], request.aggregates);
  const spec = { ...valid, written: withOrigin(valid.written, originOf(written)) };
  const engine = chooseEngine(request.engine, spec.written.engine);
  const state = request.state === undefined ? undefined : await checkState(request.state, spec);
  const log = new RunLog(request);
  const hasLabels = chooseLabels(state, request.labels, log);
  const read = tablesRead(spec);
  const external = read.filter((name) => !tables.has(name));
  for (const name of external) checkHasSource(spec, name);
  const given = new Map<string, TableInput>();
  for (const [name, table] of tables) {
    if (read.includes(name)) given.set(name, withDeclaredTypes({ spec, state }, name, table));
    else if (external.length > 0) log.warn(unusedTable(name, external));
  }
  return { spec, engine, state, hasLabels, files: request.files, given, external, log };
}

function chooseLabels(
  state: FittedState | undefined,
  labels: boolean | undefined,
  log: RunLog,
): boolean {
  checkFlag('labels', labels);
  if (!state && labels === false) {
    const fix = 'Give "state" to score, or remove the labels with a "drop" step.';
    throw invalidOption('labels', 'Fitting cannot leave the labels out', fix);
  }
  if (state && labels && !state.steps.some((step) => step.labels)) {
    const message = 'Keeping the labels has no effect: no step of this spec makes one.';
    log.warn({ code: 'OPTION_WITHOUT_EFFECT', message });
  }
  return labels ?? !state;
}

/** The spec's `types`. Besides, JavaScript dates are days in a column that held days in fitting. */
export function withDeclaredTypes(
  { spec: { tables, timeZone }, state }: Pick<SpecSetting, 'spec' | 'state'>,
  name: string,
  table: TableInput,
): TableInput {
  const fitted = fittedColumns(state?.tables.find((own) => own.name === name)?.columns);
  const days = dayLikeColumns(table).filter((column) => fitted(column)?.type === 'date');
  const types = {
    ...Object.fromEntries(days.map((column) => [column, 'date' as const])),
    ...tables.get(name)!.options.types,
  };
  if (Object.keys(types).length === 0) return table;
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
