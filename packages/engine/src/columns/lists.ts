// Lists that aggregates give. Those of text have a type of their own. The others are held as a
// file's nested values are, so that they are written with the type of their items.
import type { ColumnType } from '@featureloom/core/internal';
import { ObjectColumn, type Column } from './column.js';

export const JSON_TEXT_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|-?\d[\d.eE+-]*/g;

export const LIST_STORAGE_TYPES: Readonly<Partial<Record<ColumnType, string>>> = {
  boolean: 'BOOLEAN[]',
  integer: 'BIGINT[]',
  float: 'DOUBLE[]',
};

/** DuckDB's JSON may hold NaN, infinities and integers that a float would round. */
export function parseNested(json: string): unknown {
  if (!/NaN|Infinity|\d{16}/.test(json)) return JSON.parse(json);
  const exact = json.replace(JSON_TEXT_OR_NUMBER, (token) => {
    if (token === 'NaN') return 'null';
    if (/^-?Infinity$/.test(token)) return token.replace('Infinity', '1e999');
    return /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
  });
  return JSON.parse(exact);
}

export function isTypedList({ storage }: ObjectColumn): boolean {
  return storage !== undefined && Object.values(LIST_STORAGE_TYPES).includes(storage.sqlType);
}

/** A column of lists, whose items are as users see them. */
export function listColumn(
  itemType: ColumnType,
  lists: readonly (readonly unknown[] | null)[],
): Column {
  const sqlType = LIST_STORAGE_TYPES[itemType];
  if (sqlType === undefined) return new ObjectColumn('list', lists);
  // Without an exponent, a large float would be read back as a long integer.
  const textOf = (item: unknown): string =>
    typeof item === 'number' && Math.abs(item) > Number.MAX_SAFE_INTEGER
      ? item.toExponential()
      : String(item);
  const texts = lists.map((list) => list && `[${list.map(textOf).join()}]`);
  return new ObjectColumn('other', texts, { sqlType, parse: parseNested });
}
