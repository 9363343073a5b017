import {
  FeatureloomError,
  instantOfMilliseconds,
  quote,
  type ColumnType,
} from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { buildColumn } from '../columns/build.js';
import { NumberColumn, ObjectColumn, type Cell, type Column } from '../columns/column.js';
import type { ColumnSource } from './column-source.js';

export function typedArraySource(values: ArrayBufferView & ArrayLike<unknown>): ColumnSource {
  if (values instanceof Float64Array) {
    return { type: 'float', read: () => new NumberColumn('float', values) };
  }
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    return {
      type: 'integer',
      read: () => buildColumn('integer', values.length, (row) => values[row]),
    };
  }
  const type = values instanceof Float32Array ? 'float' : 'integer';
  const read = (): Column => {
    const floats = allocateFloats(values.length);
    floats.set(values as ArrayLike<number>);
    return new NumberColumn(type, floats);
  };
  return { type, read };
}

/** JavaScript values. The first one that is not null decides the type, and the rest must agree. */
export function valuesSource(values: readonly unknown[]): ColumnSource {
  const type = typeOfValue(values.find((value) => !isNull(value)));
  return { type, read: () => readValues(values, type) };
}

export function isNull(value: unknown): boolean {
  return value === null || value === undefined || value !== value;
}

function typeOfValue(value: unknown): ColumnType {
  if (isNull(value)) return 'unknown';
  if (typeof value === 'number') return 'float';
  if (typeof value === 'bigint') return 'integer';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  if (value instanceof Date) return 'timestamp';
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return 'list';
  const isVector = ['size', 'indices', 'values'].every((key) => Object.hasOwn(value!, key));
  return isVector ? 'vector' : 'other';
}

function readValues(values: readonly unknown[], type: ColumnType): Column {
  if (type === 'float') return readFloats(values);
  if (type === 'timestamp') return readDates(values);
  if (type === 'list' || type === 'vector' || type === 'other') {
    return new ObjectColumn(type, values);
  }
  return buildColumn(type, values.length, (row) => checkedCell(values, row, type));
}

function readFloats(values: readonly unknown[]): Column {
  const floats = allocateFloats(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    floats[row] =
      typeof value === 'number' ? value : Number(checkedCell(values, row, 'float') ?? NaN);
  }
  return new NumberColumn('float', floats);
}

function readDates(values: readonly unknown[]): Column {
  const instants = allocateFloats(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    instants[row] =
      value instanceof Date
        ? instantOfMilliseconds(value.getTime())
        : Number(checkedCell(values, row, 'timestamp') ?? NaN);
  }
  return new NumberColumn('timestamp', instants);
}

function checkedCell(values: readonly unknown[], row: number, type: ColumnType): Cell {
  const value = values[row];
  const found = typeOfValue(value);
  if (found === type) return value as Cell;
  if (found === 'unknown') return null;
  const isNumber = (candidate: ColumnType): boolean => ['integer', 'float'].includes(candidate);
  if (isNumber(type) && isNumber(found) && Number.isSafeInteger(Number(value))) {
    return Number(value);
  }
  const problem = `Row ${row + 1} holds the ${found} ${quote(value)} among ${type} values`;
  throw new FeatureloomError('INVALID_DATA', problem, {
    fix: 'Mend the value, or give the column one type with withTypes().',
  });
}
