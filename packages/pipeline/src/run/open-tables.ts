import { FeatureloomError, exactField, namesOf, scannedColumns } from '@featureloom/core/internal';
import type { Engine, Schema } from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import { chooseUses } from '../plan/choose-uses.js';
import type { Rereading } from '../plan/choose-uses.js';
import { demandsOf } from '../plan/column-demands.js';
import { dryRun } from '../plan/dry-run.js';
import type { DryRun, SpecTask } from '../plan/dry-run.js';
import { fittedColumns } from '../plan/scan-table.js';
import type { ColumnUse } from '../state/fitted-state.js';
import type { Backend, ReadRequest, ReadRequests, Schemas } from './backend.js';

export interface OpenTables {
  readonly engine: Engine<ColumnTable>;
  /** Every column of each table. Those that were not read keep their header's type. */
  readonly schemas: Schemas;
  readonly requests: ReadRequests;
}

/**
 * Checks a spec against the headers, then opens the columns that it needs, each read as the type
 * that it is used as. `everyColumn` reads the others too. With `typesOnly`, nothing may be run.
 */
export async function openTables(
  task: SpecTask,
  backend: Backend,
  { everyColumn = false, typesOnly = false } = {},
): Promise<OpenTables> {
  const { headers, fileTables } = backend;
  const first = await dryRun(task, headers);
  const blind = first.mismatch ? await dryRun(task, withoutFileTypes(backend)) : first;
  const demands = demandsOf(blind.plans);
  const early = await chooseUses(task, { schemas: headers, fileTables }, demands);
  const isTyped = (table: string): boolean => headers.get(table)!.every(hasType);
  if (first.mismatch && early.length === 0 && [...fileTables].every(isTyped)) throw first.mismatch;

  const wanted = wantedColumns(blind, headers, everyColumn);
  const open = (rereadings: readonly Rereading[]): Promise<OpenTables> => {
    const requests = [...fileTables].map(
      (table) => [table, requestFor(task, table, wanted.get(table)!, rereadings)] as const,
    );
    return openWith(backend, new Map(requests), typesOnly);
  };
  const opened = await open(early);
  const { schemas } = opened;
  const late = await chooseUses(task, { schemas, fileTables }, demands);
  if (late.length === 0) return opened;
  try {
    return await open([...early, ...late]);
  } catch (error) {
    throw await withDemandingStep(error, task, schemas);
  }
}

function hasType({ type }: Schema[number]): boolean {
  return type !== 'unknown';
}

function withoutFileTypes({ headers, fileTables }: Backend): Schemas {
  const blank = (schema: Schema): Schema => schema.map(({ name }) => ({ name, type: 'unknown' }));
  return new Map([...headers].map(([name, of]) => [name, fileTables.has(name) ? blank(of) : of]));
}

function wantedColumns(run: DryRun, headers: Schemas, everyColumn: boolean): Schemas {
  const scans = run.plans.map(scannedColumns);
  return new Map(
    [...headers].map(([table, header]) => {
      if (everyColumn || run.undecided.includes(table)) return [table, header];
      const used = header.filter(({ name }) => scans.some((scan) => scan.get(table)?.has(name)));
      // Counting rows takes one column.
      return [table, used.length > 0 ? used : header.slice(0, 1)];
    }),
  );
}

function requestFor(
  { state }: SpecTask,
  table: string,
  fields: Schema,
  rereadings: readonly Rereading[],
): ReadRequest {
  const fitted = fittedColumns(state, table);
  const uses = new Map<string, ColumnUse>();
  const texts: string[] = [];
  for (const { name, type } of fields) {
    const isAffected = ({ columns }: Rereading): boolean =>
      columns.some((column) => column.table === table && column.name === name);
    const use = rereadings.findLast(isAffected)?.use ?? fitted(name)?.use;
    if (use) uses.set(name, use);
    else if (type === 'unknown' && fitted(name)?.type === 'string') texts.push(name);
  }
  return { columns: namesOf(fields), uses, texts };
}

async function openWith(
  backend: Backend,
  requests: ReadRequests,
  typesOnly: boolean,
): Promise<OpenTables> {
  const engine = await backend.open(requests, typesOnly);
  const schemas = new Map<string, Schema>();
  for (const [table, header] of backend.headers) {
    const read = requests.has(table) ? await engine.schemaOf(table) : header;
    schemas.set(
      table,
      header.map((field) => exactField(read, field.name) ?? field),
    );
  }
  return { engine, schemas, requests };
}

/** A cell that is no number may as well be a mistake in the step that wants one, so point there. */
async function withDemandingStep(
  error: unknown,
  task: SpecTask,
  schemas: Schemas,
): Promise<unknown> {
  const { mismatch } = await dryRun(task, schemas);
  if (!mismatch || !(error instanceof FeatureloomError)) return error;
  const { code, problem, place, fix, cause } = error;
  return new FeatureloomError(code, problem, { place, fix, cause, path: mismatch.path });
}
