import type { ColumnType, TimeZone } from '@featureloom/core/internal';
import { SQL_TYPES, sqlLet, sqlText } from '../database/sql-text.js';
import { keepInfinity, toWallTime } from '../database/wall-time.js';
import type { CheckedOutput } from './check-output.js';

const FORMULA_START = String.raw`^(?:[\t\r]|\s*[-=+@])`;
/** A signed number or a dash is no formula. */
const HARMLESS = String.raw`^(?:[-+][\d.,]+%?|-+)$`;

export function isFormula(text: string): boolean {
  return new RegExp(FORMULA_START).test(text) && !new RegExp(HARMLESS).test(text);
}

/** Puts `'` before a formula, and counts it by drawing a number from a sequence. */
export function sqlGuarded(text: string, sequence: string): string {
  const condition = `regexp_matches(${text}, ${sqlText(FORMULA_START)}) AND NOT regexp_matches(${text}, ${sqlText(HARMLESS)})`;
  return `CASE WHEN ${condition} THEN left('''', nextval('${sequence}')) || ${text} ELSE ${text} END`;
}

/** A value in the type that a format writes it from. */
export function sqlOutputCell(
  cell: string,
  type: ColumnType,
  { format, zone }: CheckedOutput,
): string {
  const isText = format !== 'parquet';
  const value = type === 'other' ? cell : `${cell}::${SQL_TYPES[type]}`;
  switch (type) {
    case 'unknown':
      return 'NULL';
    case 'timestamp':
      return isText
        ? sqlIsoText(cell, zone)
        : keepInfinity(cell, `make_timestamptz(epoch_us(${cell}))`, 'TIMESTAMPTZ');
    case 'float': {
      const number = `nullif(${value}, 'NaN'::DOUBLE)`;
      if (format === 'parquet') return number;
      // Adding zero turns −0 into 0. JSON has no infinity, so it is written as text.
      if (format === 'csv') return `${number} + 0`;
      return `CASE WHEN isinf(${value}) THEN to_json(replace(${value}::VARCHAR, 'inf', 'Infinity')) ELSE to_json(${number} + 0) END`;
    }
    case 'other':
      return isText
        ? `${withQuotedInfinities(value)}::${format === 'csv' ? 'VARCHAR' : 'JSON'}`
        : value;
    case 'list':
    case 'vector':
      return format === 'csv' ? `to_json(${value})::VARCHAR` : value;
    default:
      return value;
  }
}

/** ISO 8601 with the zone's offset, and six decimals where the second is not whole. */
function sqlIsoText(cell: string, zone: TimeZone): string {
  return keepInfinity(cell, finiteIsoText(cell, zone), 'VARCHAR');
}

function finiteIsoText(cell: string, zone: TimeZone): string {
  const instant = `make_timestamp(epoch_us(${cell}))`;
  const clock = (time: string): string =>
    `replace(strftime(${time}, '%Y-%m-%dT%H:%M:%S.%f'), '.000000', '')`;
  if (zone.isUtc) return `${clock(instant)} || 'Z'`;
  // Offsets from before standard time have seconds, which ISO 8601 cannot write.
  const minutes = `(epoch_us(${toWallTime(instant, zone)}) - epoch_us(${cell})) // 60000000`;
  const offset = `printf('%s%02d:%02d', CASE WHEN ahead < 0 THEN '-' ELSE '+' END, abs(ahead) // 60, abs(ahead) % 60)`;
  return sqlLet('ahead', minutes, `${clock(`${instant} + to_minutes(ahead)`)} || ${offset}`);
}

/** A nested value as JSON text. In a list of numbers an infinity is text, as it is alone. */
function withQuotedInfinities(value: string): string {
  const json = `to_json(${value})::VARCHAR`;
  return `(CASE WHEN contains(${json}, '"') THEN ${json} ELSE regexp_replace(${json}, '-?Infinity', '"\\0"', 'g') END)`;
}
