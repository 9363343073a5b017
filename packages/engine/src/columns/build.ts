import { FeatureloomError, parseDay, parseInstant } from '@featureloom/core/internal';
import type { ColumnType, TimeZone, Value } from '@featureloom/core/internal';
import { allocateFloats, allocateIntegers } from './allocate.js';
import { NumberColumn, ObjectColumn, TextColumn, WideIntegerColumn } from './column.js';
import type { Cell, Column } from './column.js';

/** Gives each distinct text the next code. */
export class TextDictionary {
  readonly texts: string[] = [];
  readonly #codes = new Map<string, number>();

  codeOf(text: string): number {
    let code = this.#codes.get(text);
    if (code === undefined) {
      code = this.texts.push(text) - 1;
      this.#codes.set(text, code);
    }
    return code;
  }
}

/** Builds a column cell by cell. This is the general way; hot paths fill arrays themselves. */
export function buildColumn(
  type: ColumnType,
  length: number,
  cellAt: (row: number) => Cell | boolean,
): Column {
  if (type === 'string') return buildText(length, cellAt as (row: number) => string | null);
  if (type === 'list' || type === 'vector' || type === 'other') {
    return new ObjectColumn(
      type,
      Array.from({ length }, (_, row) => cellAt(row)),
    );
  }
  const values = allocateFloats(length);
  for (let row = 0; row < length; row++) {
    const value = Number(cellAt(row) ?? NaN);
    if (type === 'integer' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      return buildWide(length, cellAt as (row: number) => number | bigint | null);
    }
    values[row] = value;
  }
  return new NumberColumn(type, values);
}

function buildText(length: number, cellAt: (row: number) => string | null): Column {
  const dictionary = new TextDictionary();
  const codes = allocateIntegers(length);
  for (let row = 0; row < length; row++) {
    const text = cellAt(row);
    codes[row] = text === null ? -1 : dictionary.codeOf(text);
  }
  return new TextColumn(codes, dictionary.texts);
}

function buildWide(length: number, cellAt: (row: number) => number | bigint | null): Column {
  const values = new BigInt64Array(length);
  const nulls = new Uint8Array(length);
  for (let row = 0; row < length; row++) {
    const cell = cellAt(row);
    if (cell === null || cell !== cell) nulls[row] = 1;
    else values[row] = checkInteger(BigInt(cell));
  }
  return new WideIntegerColumn(values, nulls);
}

export function fitsInteger(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

function checkInteger(value: bigint): bigint {
  if (fitsInteger(value)) return value;
  throw new FeatureloomError('INVALID_DATA', `The integer ${value} does not fit in 64 bits`, {
    fix: 'Compute with floats, by cast(… as float), or hold ids as text.',
  });
}

/** The cell for a JSON value of a plan. */
export function cellOfValue(value: Value, type: ColumnType, zone: TimeZone): Cell {
  if (typeof value === 'boolean') return Number(value);
  if (typeof value !== 'string') return value;
  switch (type) {
    case 'integer':
      return BigInt(value);
    case 'float':
      return Number(value);
    case 'date':
      return parseDay(value);
    case 'timestamp':
      return parseInstant(value, zone);
    default:
      return value;
  }
}

/** The values as floats, which rounds integers beyond 2^53. */
export function floatsOf(column: Column): Float64Array {
  if (column.kind === 'number') return column.values;
  const floats = buildColumn('float', column.length, (row) => column.cell(row));
  return (floats as NumberColumn).values;
}
