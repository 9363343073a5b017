// Rows as a program or JSON has them, in the types that the spec was fitted with.

import {
  FeatureloomError,
  MICROS_PER_DAY,
  foldName,
  instantOfMilliseconds,
  isComparable,
  parseDay,
  parseInstant,
  quote,
  suggest,
} from '@featureloom/core/internal';
import type { ColumnType, FittedColumn, ScalarType, TimeZone } from '@featureloom/core/internal';
import {
  NumberColumn,
  TextColumn,
  ambiguousNumber,
  buildColumn,
  toRelation,
  withTypes,
} from '@featureloom/engine/internal';
import type { Cell, Column, NumberType, Relation } from '@featureloom/engine/internal';
import { isRecord } from '@featureloom/spec/internal';
import { ColumnTable } from 'arquero';

type Row = Readonly<Record<string, unknown>>;

const DAY_LENGTH = 'YYYY-MM-DD'.length;

const FIXES: Readonly<Partial<Record<ColumnType, string>>> = {
  integer:
    'Mend the value. If the column may hold fractions or leading zeros, declare it a float or a string in "types".',
  date: 'Write it as 2024-01-31. If the column may hold times of day, declare it a timestamp in "types".',
  timestamp: 'Give a Date, or text such as 2024-01-31T14:30:00Z.',
  unknown: 'Fitting saw only nulls in it. Declare its type in "types".',
};

export class RowReader {
  /** `known` are all names that the table has, of which only `columns` are read. */
  constructor(
    readonly columns: readonly FittedColumn[],
    private readonly known: readonly string[],
    private readonly place: string,
    private readonly zone: TimeZone,
  ) {}

  read(rows: readonly Row[]): Relation {
    for (let index = 0; index < rows.length; index++) {
      if (!isRecord(rows[index]))
        throw this.fault(index, 'is no object', 'Give each row as { column: value }.');
    }
    const { columns } = this;
    const read = new Map<string, Column>();
    for (const column of columns) read.set(column.name, this.#readColumn(rows, column));
    return { schema: columns, rowCount: rows.length, column: (name) => read.get(name)! };
  }

  checkNoNulls(rows: Relation, keys: readonly string[]): void {
    for (const name of keys) {
      const column = rows.column(name);
      for (let row = 0; row < rows.rowCount; row++) {
        if (column.cell(row) === null)
          throw this.fault(row, `has null as its key ${quote(name)}`, 'Give it a value.', name);
      }
    }
  }

  fault(
    index: number,
    problem: string,
    fix: string | undefined,
    column?: string,
  ): FeatureloomError {
    const path = column === undefined ? [index] : [index, column];
    const details = { place: this.place, path, fix };
    return new FeatureloomError('INVALID_DATA', `The row at index ${index} ${problem}`, details);
  }

  #readColumn(rows: readonly Row[], column: FittedColumn): Column {
    const { name, type } = column;
    let absentCount = 0;
    const cells = rows.map((row, index) => {
      const key = Object.hasOwn(row, name) ? name : this.#otherKey(row, index, name);
      if (key === undefined) absentCount++;
      const value = key === undefined ? null : row[key];
      if (value === null || value === undefined || value !== value) return null;
      return usualCell(value, type, this.zone) ?? this.#convertedCell(value, column, index);
    });
    if (absentCount > 0 && absentCount === rows.length)
      throw this.fault(
        0,
        `lacks the column ${quote(name)}`,
        'Give it, as null if it has no value.',
        name,
      );
    return smallColumn(type, cells) ?? buildColumn(type, rows.length, (row) => cells[row]);
  }

  /** A column may be left out of some rows, but not of one with a name that may be its misspelling. */
  #otherKey(row: Row, index: number, name: string): string | undefined {
    const keys = Object.keys(row).filter((key) => !this.known.includes(key));
    const alike = keys.find((key) => foldName(key) === foldName(name));
    if (alike !== undefined || keys.length === 0) return alike;
    const problem = `lacks the column ${quote(name)}, and has the unknown ${quote(keys[0])}`;
    throw this.fault(index, problem, suggest(keys[0], [name]), name);
  }

  /** By the rules of `types` in a spec. */
  #convertedCell(value: unknown, column: FittedColumn, index: number): Cell {
    const { name, type } = column;
    const refuse = (reason: string, fix = FIXES[type] ?? 'Mend the value.'): never => {
      throw this.fault(index, `has ${show(value)} as ${quote(name)}, which ${reason},`, fix, name);
    };
    if (type === 'unknown') refuse('has no type');
    if (ambiguousNumber(column, [value]) !== undefined)
      refuse('may have decimals or thousands', 'Give it as a number, without quotes.');
    if (type === 'integer' && Number.isInteger(value))
      refuse('is too large to be exact', 'Give it as a bigint, or as text.');
    if (losesDetail(value, type, this.zone)) refuse(`is no ${type} as it stands`);
    const isScalar = typeof value !== 'object' || (value instanceof Date && !Number.isNaN(+value));
    if (!isScalar || !isComparable(type)) refuse(`is no ${type}`);
    try {
      const table = new ColumnTable({ value: [value] });
      const types = { value: type as ScalarType };
      return toRelation(withTypes(table, types, { timeZone: this.zone.name }))
        .column('value')
        .cell(0);
    } catch (error) {
      if (!(error instanceof FeatureloomError)) throw error;
      return refuse(`is no ${type}`);
    }
  }
}

/** Whether a cast would make a value the same as others: 12.9 as 12, 007 as 7, or a time as its day. */
function losesDetail(value: unknown, type: ColumnType, zone: TimeZone): boolean {
  const text = String(value).trim();
  if (type === 'date' && typeof value === 'string') {
    const instant = parseInstant(text, zone);
    return (
      Number.isFinite(instant) &&
      instant % MICROS_PER_DAY !== 0 &&
      instant !== zone.startOfDay(zone.dayOf(instant))
    );
  }
  if (type !== 'integer' && type !== 'float') return false;
  if (typeof value === 'boolean' || /^[-+]?0\d/.test(text)) return true;
  if (type === 'integer') return !/^[-+]?\d+(\.0*)?$/.test(text);
  return /^[-+]?\d+$/.test(text) && Math.abs(Number(text)) > Number.MAX_SAFE_INTEGER;
}

/** One value's column, without the buffer and the dictionary that a long one needs. */
function smallColumn(type: ColumnType, cells: readonly Cell[]): Column | undefined {
  const [cell] = cells;
  if (cells.length !== 1) return undefined;
  if (type === 'string' && typeof cell === 'string')
    return new TextColumn(new Int32Array(1), [cell]);
  if (typeof cell !== 'number' || type === 'other' || type === 'vector') return undefined;
  const values = new Float64Array(1);
  values[0] = cell;
  return new NumberColumn(type as NumberType, values);
}

/** The cell of a value that needs no conversion to speak of. */
function usualCell(value: unknown, type: ColumnType, zone: TimeZone): Cell | undefined {
  switch (type) {
    case 'string':
      return typeof value === 'string' ? value : undefined;
    case 'float':
      return typeof value === 'number' ? value : undefined;
    case 'integer':
      return Number.isSafeInteger(value) ? (value as number) : undefined;
    case 'boolean':
      return typeof value === 'boolean' ? Number(value) : undefined;
    case 'timestamp':
      return orNothing(instantOf(value, zone));
    case 'date':
      if (typeof value === 'string')
        return value.length > DAY_LENGTH ? undefined : orNothing(parseDay(value));
      return Number.isInteger(instantOf(value, zone) / MICROS_PER_DAY)
        ? instantOf(value, zone) / MICROS_PER_DAY
        : undefined;
    case 'list':
      return Array.isArray(value) && value.every((item) => typeof item === 'string')
        ? value
        : undefined;
    default:
      return type === 'unknown' ? undefined : (value as object);
  }
}

/** NaN for what is neither a `Date` nor ISO text. */
export function instantOf(value: unknown, zone: TimeZone): number {
  if (typeof value === 'string') return parseInstant(value, zone);
  return value instanceof Date ? instantOfMilliseconds(value.getTime()) : NaN;
}

function orNothing(value: number): number | undefined {
  return Number.isNaN(value) ? undefined : value;
}

function show(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? 'an invalid Date';
  if (typeof value !== 'object') return quote(value);
  return Array.isArray(value) ? 'a list' : 'an object';
}
