import type { ColumnType, TimeZone } from '@featureloom/core/internal';
import { SQL_TYPES } from '../database/sql-text.js';
import { keepInfinity, toInstant } from '../database/wall-time.js';
import { totalReading, type Reading } from './reading.js';

const PLAIN_TYPES: readonly (readonly [RegExp, ColumnType])[] = [
  [/^BOOLEAN$/, 'boolean'],
  [/^(U?(TINYINT|SMALLINT|INTEGER)|BIGINT)$/, 'integer'],
  [/^(VARCHAR|UUID|TIME|TIME_NS|ENUM\(.*\))$/s, 'string'],
  [/^DATE$/, 'date'],
  [/^VARCHAR\[\d*\]$/, 'list'],
  [/^STRUCT\("?size"? \w+, indices \w+\[\], "?values"? \w+\[\]\)$/, 'vector'],
];
/** A float holds every decimal of so many digits. */
const EXACT_DIGITS = 15;

/** The readings of a column that has a type in its file. Where there are several, its values decide. */
export function typedReadings(sqlType: string, zone: TimeZone): Reading[] {
  const cast = (type: ColumnType): Reading =>
    totalReading(type, (cell) => `${cell}::${SQL_TYPES[type]}`);
  const plain = PLAIN_TYPES.find(([pattern]) => pattern.test(sqlType));
  if (plain) return [cast(plain[1])];
  if (/^(FLOAT|DOUBLE)$/.test(sqlType)) {
    return [totalReading('float', (cell) => `nullif(${cell}::DOUBLE, 'NaN'::DOUBLE)`)];
  }
  if (/^(UBIGINT|U?HUGEINT)$/.test(sqlType)) return [narrowedInteger(), cast('string')];
  if (sqlType === 'TIME WITH TIME ZONE') {
    return [totalReading('string', (cell) => `regexp_replace(${cell}::VARCHAR, '\\+00$', '')`)];
  }
  if (sqlType === 'INTERVAL') return [seconds(), totalReading('other')];
  if (sqlType === '"NULL"') return [totalReading('unknown', () => 'NULL::INTEGER')];
  if (sqlType === 'TIMESTAMP WITH TIME ZONE') {
    return [
      totalReading('timestamp', (cell) => keepInfinity(cell, `make_timestamp(epoch_us(${cell}))`)),
    ];
  }
  if (/^TIMESTAMP(_\w+)?$/.test(sqlType)) {
    return [totalReading('timestamp', (cell) => toInstant(sqlMicrosOf(cell, sqlType), zone))];
  }
  const [, digits, scale] = /^DECIMAL\((\d+),(\d+)\)$/.exec(sqlType) ?? [];
  if (!digits) return [totalReading('other')];
  if (Number(digits) <= EXACT_DIGITS) return [cast('float')];
  // Through text, a long decimal is rounded once only.
  if (scale !== '0') return [totalReading('float', (cell) => `${cell}::VARCHAR::DOUBLE`)];
  return [exactFloat(), narrowedInteger(), cast('string')];
}

/** DuckDB's cast rounds nanoseconds, which could move an event past its cutoff. */
function sqlMicrosOf(cell: string, sqlType: string): string {
  if (sqlType !== 'TIMESTAMP_NS') return `${cell}::TIMESTAMP`;
  const nanos = `epoch_ns(${cell})`;
  return keepInfinity(cell, `make_timestamp(${nanos} // 1000 - (${nanos} % 1000 < 0)::INTEGER)`);
}

/** A month has no fixed length, so an interval with months is no number. */
function seconds(): Reading {
  const convert = (cell: string): string =>
    `CASE WHEN year(${cell}) = 0 AND month(${cell}) = 0 THEN epoch_us(${cell})::DOUBLE / 1e6 END`;
  return { ...totalReading('float', convert), nulls: 'none' };
}

function narrowedInteger(): Reading {
  return { ...totalReading('integer', (cell) => `try_cast(${cell} AS BIGINT)`), nulls: 'none' };
}

/** Warehouses keep ids as DECIMAL(38, 0), and those must not be rounded into each other. */
function exactFloat(): Reading {
  const convert = (cell: string): string =>
    `CASE WHEN abs(${cell}) <= ${Number.MAX_SAFE_INTEGER} THEN ${cell}::BIGINT::DOUBLE END`;
  return { ...totalReading('float', convert), nulls: 'none' };
}
