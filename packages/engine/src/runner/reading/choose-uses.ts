import { exactField, isNumeric, type ColumnType, type ColumnUse } from '@featureloom/core/internal';
import type { Routine } from '../routine.js';
import type { RunTables } from '../run-tables.js';
import { demandsOf, type Demand, type TableColumn } from './column-demands.js';
import type { Trial, TryLowering } from './trial.js';

/** A way to read some columns again, so that they get the type that a plan needs. */
export interface Rereading {
  readonly use: ColumnUse;
  readonly columns: readonly TableColumn[];
}

const TYPE_AFTER: Readonly<Record<ColumnUse, ColumnType>> = {
  number: 'float',
  time: 'timestamp',
  textKey: 'string',
};

/**
 * Finds the columns of files that have to be read another way: 20240131 as a time, or text as
 * numbers, which reports the stray word with its line. A demand alone does not settle it, since
 * `cast(code as integer)` is content with text, so each is tried in a trial.
 */
export function* chooseUses(
  tryLowering: TryLowering,
  tables: RunTables,
  demands: readonly Demand[],
): Routine<Rereading[]> {
  const candidates = demands.flatMap((demand) => rereadingFor(demand, tables));
  const tryWith = (chosen: readonly Rereading[]): Routine<Trial> =>
    tryLowering((table) =>
      table.schema.map(({ name, type }) => {
        const use = useOf(chosen, table.name, name);
        return { name, type: use ? TYPE_AFTER[use] : type };
      }),
    );
  let chosen = candidates;
  if (chosen.length === 0) return chosen;
  let best = yield* tryWith(chosen);
  for (const candidate of candidates) {
    const others = chosen.filter((other) => other !== candidate);
    const without = yield* tryWith(others);
    const isNeeded = without.mismatch
      ? without.mismatch.message !== best.mismatch?.message
      : !best.mismatch && parsesAsTime(without, candidate);
    if (!isNeeded) [chosen, best] = [others, without];
  }
  return chosen;
}

function rereadingFor(demand: Demand, tables: RunTables): Rereading[] {
  const types = demand.columns.map(
    ({ table, name }) => exactField(tables.get(table).schema, name)!.type,
  );
  const columns = demand.columns.filter(({ table }) => tables.get(table).hasReader);
  if (columns.length === 0) return [];
  const isText = types.includes('string');
  const hasNumber = types.some(isNumeric);
  if (demand.kind === 'number') return isText ? [{ use: 'number', columns }] : [];
  if (demand.kind !== 'key') return isText || hasNumber ? [{ use: 'time', columns }] : [];
  // With one side computed, the other can only be tried.
  return hasNumber && (isText || types.length === 1) ? [{ use: 'textKey', columns }] : [];
}

function parsesAsTime({ plans }: Trial, { columns: [wanted] }: Rereading): boolean {
  return demandsOf(plans).some(
    ({ kind, columns: [column] }) =>
      kind === 'parsedTime' && column.table === wanted.table && column.name === wanted.name,
  );
}

export function useOf(
  rereadings: readonly Rereading[],
  table: string,
  name: string,
): ColumnUse | undefined {
  const isAffected = ({ columns }: Rereading): boolean =>
    columns.some((column) => column.table === table && column.name === name);
  return rereadings.findLast(isAffected)?.use;
}
