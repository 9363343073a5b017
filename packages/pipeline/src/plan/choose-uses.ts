import { exactField, isNumeric } from '@featureloom/core/internal';
import type { ColumnType } from '@featureloom/core/internal';
import type { Schemas } from '../run/backend.js';
import type { ColumnUse } from '../state/fitted-state.js';
import { demandsOf } from './column-demands.js';
import type { Demand, TableColumn } from './column-demands.js';
import { dryRun } from './dry-run.js';
import type { DryRun, SpecTask } from './dry-run.js';

/** A way to read some columns again, so that they get the type that a plan needs. */
export interface Rereading {
  readonly use: ColumnUse;
  readonly columns: readonly TableColumn[];
}

export interface TypedTables {
  readonly schemas: Schemas;
  readonly fileTables: ReadonlySet<string>;
}

const TYPE_AFTER: Readonly<Record<ColumnUse, ColumnType>> = {
  number: 'float',
  time: 'timestamp',
  textKey: 'string',
};

/**
 * Finds the columns of files that have to be read another way: 20240131 as a time, or text as
 * numbers, which reports the stray word with its line. A demand alone does not settle it, since
 * `cast(code as integer)` is content with text, so each is tried in a dry run.
 */
export async function chooseUses(
  task: SpecTask,
  tables: TypedTables,
  demands: readonly Demand[],
): Promise<Rereading[]> {
  const candidates = demands.flatMap((demand) => rereadingFor(demand, tables));
  const tryWith = (chosen: readonly Rereading[]): Promise<DryRun> =>
    dryRun(task, afterRereading(tables.schemas, chosen));
  let chosen = candidates;
  if (chosen.length === 0) return chosen;
  let best = await tryWith(chosen);
  for (const candidate of candidates) {
    const others = chosen.filter((other) => other !== candidate);
    const without = await tryWith(others);
    const isNeeded = without.mismatch
      ? without.mismatch.message !== best.mismatch?.message
      : !best.mismatch && parsesAsTime(without, candidate);
    if (!isNeeded) [chosen, best] = [others, without];
  }
  return chosen;
}

function rereadingFor(demand: Demand, { schemas, fileTables }: TypedTables): Rereading[] {
  const types = demand.columns.map(
    ({ table, name }) => exactField(schemas.get(table)!, name)!.type,
  );
  const columns = demand.columns.filter(({ table }) => fileTables.has(table));
  if (columns.length === 0) return [];
  const isText = types.includes('string');
  const hasNumber = types.some(isNumeric);
  if (demand.kind === 'number') return isText ? [{ use: 'number', columns }] : [];
  if (demand.kind !== 'key') return isText || hasNumber ? [{ use: 'time', columns }] : [];
  // With one side computed, the other can only be tried.
  return hasNumber && (isText || types.length === 1) ? [{ use: 'textKey', columns }] : [];
}

function parsesAsTime({ plans }: DryRun, { columns: [wanted] }: Rereading): boolean {
  return demandsOf(plans).some(
    ({ kind, columns: [column] }) =>
      kind === 'parsedTime' && column.table === wanted.table && column.name === wanted.name,
  );
}

function afterRereading(schemas: Schemas, rereadings: readonly Rereading[]): Schemas {
  const changed = new Map(schemas);
  for (const { use, columns } of rereadings) {
    for (const { table, name } of columns) {
      const retyped = { name, type: TYPE_AFTER[use] };
      const fields = changed.get(table)!.map((field) => (field.name === name ? retyped : field));
      changed.set(table, fields);
    }
  }
  return changed;
}
