import {
  FeatureloomError,
  SCALAR_TYPES,
  TimeZone,
  castTo,
  checkChoice,
  findField,
  quote,
  within,
} from '@featureloom/core/internal';
import type { ScalarType, Schema } from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import { buildColumn } from './columns/build.js';
import type { Column } from './columns/column.js';
import { castColumn } from './expression/cast.js';
import type { ComputeOptions } from './runner/compute.js';
import { keepHistory } from './runner/history.js';
import { isNull } from './tables/from-values.js';
import { relationOf, type Relation } from './tables/relation.js';
import { isArquero, toRelation, type TableInput } from './tables/to-relation.js';
import { toTable } from './tables/to-table.js';

type ZoneOption = Pick<ComputeOptions, 'timeZone'>;

/**
 * A table's columns and their types. JavaScript numbers are floats, bigints and integer arrays are
 * integers, and a `Date` is a timestamp.
 */
export function schemaOf(table: TableInput): Schema {
  return toRelation(table).schema;
}

/**
 * An Arrow table as an Arquero table. Unlike Arquero's `fromArrow`, it keeps a decimal's scale and
 * reads dictionaries of several batches. A timestamp without a zone is wall time in `timeZone`.
 */
export function toArquero(table: TableInput, { timeZone = 'UTC' }: ZoneOption = {}): ColumnTable {
  return keepHistory(toTable(toRelation(table, new TimeZone(timeZone))), table);
}

/**
 * Declares columns' types, which JavaScript values cannot tell. A value that does not fit is an
 * error; to make it null, derive a cast. A `Date` at midnight in UTC stands for that day.
 *
 * @example
 * withTypes(sales, { quantity: 'integer', day: 'date' });
 */
export function withTypes(
  table: TableInput,
  types: Readonly<Record<string, ScalarType>>,
  { timeZone = 'UTC' }: ZoneOption = {},
): ColumnTable {
  const zone = new TimeZone(timeZone);
  const relation = toRelation(table, zone);
  const declared = new Map(
    Object.entries(types).map(([name, type]) => [findField(relation.schema, name).name, type]),
  );
  const names = relation.schema.map(({ name }) => name);
  const columns = names.map((name) => {
    if (!declared.has(name)) return relation.column(name);
    return within({ place: `column ${quote(name)}` }, () => {
      const type = checkChoice('type', declared.get(name), SCALAR_TYPES);
      return declare(readLeniently(table, relation, name), name, type, zone);
    });
  });
  const typed = toTable(relationOf(names, columns, relation.rowCount));
  return keepHistory(
    typed,
    table,
    Array.from(declared, ([name, type]) => ({ name, type })),
  );
}

/** JavaScript values of mixed types are read as text, from which any type can be declared. */
function readLeniently(table: TableInput, relation: Relation, name: string): Column {
  try {
    return relation.column(name);
  } catch (error) {
    if (!(error instanceof FeatureloomError) || !isArquero(table)) throw error;
    const values = Array.from(table.array(name) as unknown[]);
    return buildColumn('string', values.length, (row) => {
      const value = values[row];
      return isNull(value) ? null : value instanceof Date ? value.toISOString() : String(value);
    });
  }
}

function declare(column: Column, name: string, type: ScalarType, zone: TimeZone): Column {
  castTo({ kind: 'column', name, type: column.type }, type);
  const convert = (to: Column['type'], from: Column, at: TimeZone): Column =>
    castColumn(from, to, quote(name), { zone: at, warn: () => undefined });
  const utc = new TimeZone('UTC');
  const isDay = type === 'date' && column.type === 'timestamp';
  // Where there is a way back, it shows values that were cut short as well as ones that failed.
  const losesDetail = isDay || (column.type === 'float' && type !== 'string') || type === 'boolean';
  let misfit = -1;
  for (const at of isDay ? [utc, zone] : [zone]) {
    const converted = convert(type, column, at);
    const back =
      losesDetail && column.kind === 'number' ? convert(column.type, converted, at) : column;
    misfit = firstMisfit(column, converted, back);
    if (misfit < 0) return converted;
  }
  const value = column.at(misfit);
  const shown = value instanceof Date ? value.toISOString() : quote(value);
  throw new FeatureloomError(
    'INVALID_DATA',
    `Row ${misfit + 1} holds ${shown}, which is no ${type}`,
    {
      fix: `Mend the value, or derive cast(… as ${type}), which cuts it short or makes it null.`,
    },
  );
}

function firstMisfit(column: Column, converted: Column, back: Column): number {
  for (let row = 0; row < column.length; row++) {
    const cell = column.cell(row);
    if (cell !== null && (converted.cell(row) === null || back.cell(row) !== cell)) return row;
  }
  return -1;
}
