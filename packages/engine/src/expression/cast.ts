import { MICROS_PER_DAY, parseDay, parseInstant, quote } from '@featureloom/core/internal';
import type { ColumnType, TimeZone } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { buildColumn, fitsInteger, floatsOf } from '../columns/build.js';
import { NumberColumn, type Cell, type Column } from '../columns/column.js';
import type { KernelContext } from '../context.js';
import { valueOfCell } from '../tables/rows.js';
import { mapCells, mapNumbers } from './handler.js';

const INTEGER = /^[-+]?\d+$/;
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const INFINITY = /^[-+]?inf(inity)?$/i;
const TRUE = /^(true|t|yes|y|1)$/i;
const FALSE = /^(false|f|no|n|0)$/i;

/** Converts a column. Values that do not convert become null, with a warning that names `source`. */
export function castColumn(
  column: Column,
  type: ColumnType,
  source: string,
  { zone, warn }: KernelContext,
): Column {
  const lossless = castLosslessly(column, type, zone);
  if (lossless) return lossless;
  let failure: Cell = null;
  const result = mapCells(type, [column], ([cell]) => {
    const converted = cell === null ? null : castCell(cell, column.type, type, zone);
    if (converted === null || converted !== converted) failure ??= cell;
    return converted;
  });
  if (failure !== null) {
    const message = `Values of ${source} such as ${quote(failure)} cannot be cast to ${type}, and are null.`;
    warn({ code: 'FAILED_CAST', message });
  }
  return result;
}

function utcMidnights(days: Float64Array): Float64Array {
  const instants = allocateFloats(days.length);
  for (let row = 0; row < days.length; row++) instants[row] = days[row] * MICROS_PER_DAY;
  return instants;
}

/** The casts that cannot fail, and need no text. */
function castLosslessly(column: Column, type: ColumnType, zone: TimeZone): Column | undefined {
  const from = column.type;
  if (from === type) return column;
  if (from === 'unknown') return buildColumn(type, column.length, () => null);
  if (from === 'string' || type === 'string') return undefined;
  switch (type) {
    case 'boolean':
      return mapNumbers(type, [column], (value) => Math.abs(Math.sign(value)));
    case 'date':
      return mapNumbers(type, [column], (instant) => zone.dayOf(instant));
    case 'timestamp':
      if (zone.isUtc) return new NumberColumn(type, utcMidnights(floatsOf(column)));
      return mapNumbers(type, [column], (day) => zone.startOfDay(day));
    case 'float':
      return new NumberColumn(type, floatsOf(column));
    default:
      return from === 'boolean' ? new NumberColumn('integer', floatsOf(column)) : undefined;
  }
}

function castCell(cell: Cell, from: ColumnType, to: ColumnType, zone: TimeZone): Cell {
  if (to === 'string') return String(valueOfCell(cell, from));
  if (typeof cell !== 'string') return truncate(cell as number);
  const text = cell.trim();
  switch (to) {
    case 'boolean':
      return TRUE.test(text) ? 1 : FALSE.test(text) ? 0 : null;
    case 'integer':
      return INTEGER.test(text) ? fitted(BigInt(text)) : truncate(parseNumber(text));
    case 'float':
      return parseNumber(text);
    case 'date':
      return text.length > 'YYYY-MM-DD'.length
        ? zone.dayOf(parseInstant(text, zone))
        : parseDay(text);
    default:
      return parseInstant(text, zone);
  }
}

function parseNumber(text: string): number {
  if (INFINITY.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return DECIMAL.test(text) ? Number(text) : NaN;
}

function truncate(value: number): Cell {
  const whole = Math.trunc(value);
  if (Number.isSafeInteger(whole)) return whole;
  return Number.isFinite(whole) ? fitted(BigInt(whole)) : null;
}

function fitted(value: bigint): Cell {
  return fitsInteger(value) ? value : null;
}
