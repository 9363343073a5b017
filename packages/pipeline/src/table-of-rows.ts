import { FeatureloomError, namesOf, quote, within } from '@featureloom/core/internal';
import type { ColumnType, FittedColumn, ScalarType } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import {
  ambiguousNumber,
  dayLikeColumns,
  emptyTable,
  fittedColumns,
  withTypes,
} from '@featureloom/engine/internal';
import { isRecord } from '@featureloom/spec/internal';
import { ColumnTable } from 'arquero';

export type Row = Readonly<Record<string, unknown>>;

/** Rows as JSON has them, with each column in the type that it was fitted with. */
export function tableOfRows(
  rows: readonly Row[],
  name: string,
  fields: readonly FittedColumn[],
  timeZone: string,
): TableInput {
  if (rows.length === 0) return emptyTable(fields);
  const fitted = fittedColumns(fields);
  const given = keysOf(rows);
  const present = new Set(given.map(fitted));
  // Columns that fitting never read may be named by a step, such as `drop`, but need no values.
  const unread = fields.filter((field) => field.type === 'unknown' && !present.has(field));
  const names = [...given, ...namesOf(unread)];
  const columns = names.map((key): [string, unknown[]] => [
    key,
    rows.map((row) => (Object.hasOwn(row, key) ? row[key] : null)),
  ]);
  const table = new ColumnTable(Object.fromEntries(columns), names);
  const dayLike = dayLikeColumns(table);
  const types = columns.flatMap(([key, values]) => {
    checkNotation(fitted(key), values, name);
    const type = declaredType(fitted(key)?.type, values);
    // To declare such dates as instants would silence the warning that they may be days.
    return type && (type === 'date' || !dayLike.includes(key)) ? [[key, type] as const] : [];
  });
  return within({ place: `table ${quote(name)}` }, () =>
    withTypes(table, Object.fromEntries(types), { timeZone }),
  );
}

function checkNotation(column: FittedColumn | undefined, values: unknown[], table: string): void {
  const text = column && ambiguousNumber(column, values);
  if (!column || text === undefined) return;
  const problem = `The text ${quote(text)} of column ${quote(column.name)} may have decimals or thousands, since fitting read the decimal mark ",",`;
  throw new FeatureloomError('INVALID_DATA', problem, {
    place: `table ${quote(table)}`,
    fix: 'Give it as a number, without quotes.',
  });
}

function keysOf(rows: readonly Row[]): string[] {
  const keys = new Set<string>();
  rows.forEach((row, index) => {
    if (!isRecord(row)) {
      throw new FeatureloomError('INVALID_DATA', `Row ${index + 1} is no object`, {
        fix: 'Give each row as { column: value }.',
      });
    }
    for (const key of Object.keys(row)) keys.add(key);
  });
  return [...keys];
}

function declaredType(type: ColumnType = 'unknown', values: unknown[]): ScalarType | undefined {
  if (type === 'unknown' || type === 'list' || type === 'vector' || type === 'other')
    return undefined;
  // That training saw whole numbers alone does not forbid a fraction.
  const isFraction = (value: unknown): boolean => typeof value === 'number' && value % 1 !== 0;
  return type === 'integer' && values.some(isFraction) ? 'float' : type;
}
