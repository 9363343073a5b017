// What a plan needs a store to hold, and whether a store does.

import { FeatureloomError, exactField, quote } from '@featureloom/core/internal';
import type { ScoringPlan } from './fitted-spec.js';
import type { LivePlan } from './plan/live-plan.js';
import type { Retention } from './retention.js';
import type { IndexLayout, StoreLayout, TableLayout } from './store/head.js';
import { indexText } from './store/table-trees.js';

export function neededTables(
  plan: LivePlan,
  spec: ScoringPlan,
  retention: Retention,
): TableLayout[] {
  return Array.from(plan.storedColumns, ([name, needed]) => {
    const { columns: all, key } = spec.tables.get(name)!;
    const columns = all
      .filter((column) => needed.has(column.name) || key.includes(column.name))
      .map((column) => ({ name: column.name, type: column.type }));
    const used = plan.uses.filter(({ table }) => table === name).map(({ layout }) => layout);
    const layout = {
      name,
      columns,
      key,
      indexes: distinct([...used, ...retention.indexesOf(name)]),
    };
    checkStorable(layout);
    return layout;
  });
}

function distinct(indexes: readonly IndexLayout[]): IndexLayout[] {
  return [...new Map(indexes.map((index) => [indexText(index), index])).values()];
}

function checkStorable({ name: table, columns, key }: TableLayout): void {
  const details = { place: `table ${quote(table)}`, path: ['tables', table] };
  for (const { name, type } of columns) {
    if (type === 'other' || type === 'vector') {
      const problem = `Column ${quote(name)} holds nested values, which a live store cannot keep,`;
      throw new FeatureloomError('TYPE_MISMATCH', problem, { ...details, fix: 'Drop it.' });
    }
    if (type === 'unknown' && key.includes(name)) {
      const fix = 'Declare it in "types", or fit again.';
      throw new FeatureloomError('TYPE_MISMATCH', `The key ${quote(name)} has no type`, {
        ...details,
        fix,
      });
    }
  }
}

/** Why a store's rows do not suffice, as a clause, if they do not. */
export function shortfallOf(
  stored: StoreLayout,
  needed: readonly TableLayout[],
  timeZone: string,
): string | undefined {
  if (stored.timeZone !== timeZone) return `its time zone is ${stored.timeZone}`;
  for (const table of needed) {
    const own = stored.tables.find(({ name }) => name === table.name);
    if (!own) return `it has no table ${quote(table.name)}`;
    const lacking = lackingColumn(own, table);
    if (lacking) return lacking;
    if (own.key.join() !== table.key.join())
      return `its table ${quote(own.name)} has another "key"`;
  }
  return undefined;
}

export function lackingColumn(stored: TableLayout, needed: TableLayout): string | undefined {
  const column = needed.columns.find(
    ({ name, type }) => exactField(stored.columns, name)?.type !== type,
  );
  return (
    column && `its table ${quote(stored.name)} has no ${column.type} column ${quote(column.name)}`
  );
}

/** The stored tables with the needed indexes after their own, or nothing if they have them all. */
export function withIndexes(
  stored: readonly TableLayout[],
  needed: readonly TableLayout[],
): TableLayout[] | undefined {
  const tables = stored.map((table) => {
    const wanted = needed.find(({ name }) => name === table.name)?.indexes ?? [];
    return { ...table, indexes: distinct([...table.indexes, ...wanted]) };
  });
  const hasMore = tables.some(
    ({ indexes }, number) => indexes.length > stored[number].indexes.length,
  );
  return hasMore ? tables : undefined;
}
