import { MICROS_PER_DAY, isTemporal, type TimeZone } from '@featureloom/core/internal';
import { floatsOf, type Column } from '@featureloom/engine/internal';
import { formatNumber, formatWallTime } from '../format.js';

const LONGEST_VALUE = 80;

/** A column's numbers as they are plotted: times become wall times in milliseconds. */
export function plottedNumbers(column: Column, zone: TimeZone): Float64Array {
  const values = floatsOf(column);
  return isTemporal(column.type) ? values.map((value) => wallTime(value, column, zone)) : values;
}

function wallTime(value: number, { type }: Column, zone: TimeZone): number {
  return (type === 'date' ? value * MICROS_PER_DAY : zone.toWallTime(value)) / 1000;
}

/** A comparable cell as short text. */
export function formatCell(column: Column, row: number, zone: TimeZone): string {
  const cell = column.cell(row);
  if (typeof cell === 'string') return shorten(cell);
  if (typeof cell === 'bigint') return String(cell);
  if (typeof cell !== 'number') return 'null';
  if (column.type === 'boolean') return String(cell !== 0);
  return isTemporal(column.type)
    ? formatWallTime(wallTime(cell, column, zone))
    : formatNumber(cell);
}

export function shorten(text: string): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
}
