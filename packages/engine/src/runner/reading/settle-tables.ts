// A file does not always tell its types: 20240131 is a number or a day, by what it is used as. So
// before any row is read, a trial lowers the definition on the headers alone. Its plans show which
// columns are needed and what is demanded of each, and the tables are then read in that way.

import {
  FeatureloomError,
  amend,
  foldName,
  namesOf,
  scannedColumns,
} from '@featureloom/core/internal';
import type { ColumnUse, ReadRequest, Schema } from '@featureloom/core/internal';
import { fittedColumns } from '../fitted-types.js';
import type { Routine } from '../routine.js';
import type { RunTable } from '../run-table.js';
import type { RunTables } from '../run-tables.js';
import { chooseUses, useOf, type Rereading } from './choose-uses.js';
import { demandsOf } from './column-demands.js';
import type { TryLowering } from './trial.js';

export interface SettleOptions {
  /** Also reads the columns that the trial did not need. */
  readonly everyColumn?: boolean;
  /** Finds the types, and keeps no rows. */
  readonly typesOnly?: boolean;
}

/** Opens the tables that a lowering asks for, and reads the columns that it needs. */
export function* settleTables(
  tryLowering: TryLowering,
  tables: RunTables,
  { everyColumn = false, typesOnly = false }: SettleOptions,
): Routine<void> {
  for (const table of tables.all) [table.schema, table.reading] = [table.header, undefined];
  const first = yield* tryLowering(({ header }) => header);
  const blind = first.mismatch ? yield* tryLowering(withoutFileTypes) : first;
  const files = tables.all.filter(({ hasReader }) => hasReader);
  const demands = files.length > 0 ? demandsOf(blind.plans) : [];
  const early = yield* chooseUses(tryLowering, tables, demands);
  const isTyped = files.every(({ header }) => header.every(({ type }) => type !== 'unknown'));
  if (first.mismatch && early.length === 0 && isTyped) throw first.mismatch;

  const scanned = scannedColumns(...blind.plans);
  function* settle(rereadings: readonly Rereading[]): Routine<void> {
    for (const table of files) {
      const used = everyColumn ? new Set(namesOf(table.header)) : scanned.get(table.name);
      const reading = used && readingOf(table, used, rereadings);
      if (!reading || JSON.stringify(reading) === JSON.stringify(table.reading)) continue;
      yield* table.settle(reading, typesOnly);
    }
  }

  yield* settle(early);
  const late = yield* chooseUses(tryLowering, tables, demands);
  try {
    yield* settle([...early, ...late]);
  } catch (error) {
    // A cell that is no number may as well be a mistake in the step that wants one, so point there.
    const { mismatch } = yield* tryLowering(({ schema }) => schema);
    if (!mismatch || !(error instanceof FeatureloomError)) throw error;
    throw amend(error, { path: mismatch.path });
  }
}

function withoutFileTypes({ header, hasReader }: RunTable): Schema {
  return hasReader ? header.map(({ name }) => ({ name, type: 'unknown' })) : header;
}

function readingOf(
  table: RunTable,
  used: ReadonlySet<string>,
  rereadings: readonly Rereading[],
): ReadRequest {
  const fitted = fittedColumns(table.request.fitted);
  const partitions = table.request.partitioning?.columns.map(foldName) ?? [];
  // Counting rows takes one column.
  const fields = table.header.filter(
    ({ name }, index) =>
      used.has(name) || partitions.includes(foldName(name)) || index + used.size === 0,
  );
  const uses = new Map<string, ColumnUse>();
  const texts: string[] = [];
  for (const { name, type } of fields) {
    const use = useOf(rereadings, table.name, name) ?? fitted(name)?.use;
    if (use) uses.set(name, use);
    else if (type === 'unknown' && fitted(name)?.type === 'string') texts.push(name);
  }
  return { columns: namesOf(fields), uses: Object.fromEntries(uses), texts };
}
