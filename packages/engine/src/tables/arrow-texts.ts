// Arrow's types that are text here, spelt as DuckDB spells the same values of a Parquet file.

import { buildColumn } from '../columns/build.js';
import { TICKS_PER_SECOND, mapRows, type ArrowVector } from './arrow-layout.js';
import type { ColumnSource } from './column-source.js';

const UUID_BYTES = 16;

export function textSource(texts: () => readonly (string | null)[]): ColumnSource {
  const read: ColumnSource['read'] = () => {
    const cells = texts();
    return buildColumn('string', cells.length, (row) => cells[row]);
  };
  return { type: 'string', read };
}

export function timeOfDaySource(vector: ArrowVector): ColumnSource {
  const { unit = 0 } = vector.type;
  return textSource(() =>
    mapRows(vector, ({ values }, row) => clockText(Number(values[row]), unit)),
  );
}

/** `09:30:00`, with as many decimals as the second needs. `unit` is one of Arrow's. */
export function clockText(ticks: number, unit: number): string {
  const seconds = Math.floor(ticks / TICKS_PER_SECOND[unit]);
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  const clock = parts.map((part) => String(Math.floor(part)).padStart(2, '0')).join(':');
  const fraction = String(ticks % TICKS_PER_SECOND[unit]).padStart(3 * unit, '0');
  return `${clock}.${fraction}`.replace(/\.?0*$/, '');
}

export function uuidSource(vector: ArrowVector): ColumnSource {
  return textSource(() =>
    mapRows(vector, ({ values }, row) =>
      uuidText((values as Uint8Array).subarray(row * UUID_BYTES, (row + 1) * UUID_BYTES)),
    ),
  );
}

export function uuidText(bytes: Uint8Array): string {
  const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
