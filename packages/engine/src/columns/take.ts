import { allocateFloats, allocateIntegers } from './allocate.js';
import { NumberColumn, ObjectColumn, TextColumn, WideIntegerColumn } from './column.js';
import type { Column } from './column.js';

/** The values at `rows`, in that order. The row −1 gives null. */
export function takeColumn(column: Column, rows: Int32Array): Column {
  switch (column.kind) {
    case 'number':
      return new NumberColumn(column.type, takeFloats(column.values, rows));
    case 'text':
      return new TextColumn(takeIntegers(column.codes, rows), column.dictionary);
    case 'wide':
      return takeWide(column, rows);
    case 'object':
      return new ObjectColumn(
        column.type,
        Array.from(rows, (row) => (row < 0 ? null : column.values[row])),
        column.storage,
      );
  }
}

export function takeFloats(values: Float64Array, rows: Int32Array): Float64Array {
  const taken = allocateFloats(rows.length);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    taken[index] = row < 0 ? NaN : values[row];
  }
  return taken;
}

export function takeIntegers(values: Int32Array, rows: Int32Array, missing = -1): Int32Array {
  const taken = allocateIntegers(rows.length);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    taken[index] = row < 0 ? missing : values[row];
  }
  return taken;
}

function takeWide(column: WideIntegerColumn, rows: Int32Array): Column {
  const values = new BigInt64Array(rows.length);
  const nulls = new Uint8Array(rows.length);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (row < 0 || column.nulls?.[row]) nulls[index] = 1;
    else values[index] = column.values[row];
  }
  return new WideIntegerColumn(values, nulls);
}

/** The rows where a condition is true. */
export function trueRows(condition: Float64Array): Int32Array {
  const rows = new Int32Array(condition.length);
  let count = 0;
  // Writing always and advancing by the outcome avoids a branch that cannot be predicted.
  for (let row = 0; row < condition.length; row++) {
    rows[count] = row;
    count += +(condition[row] > 0);
  }
  return rows.subarray(0, count);
}
