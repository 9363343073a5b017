import {
  FeatureloomError,
  isComparable,
  isNumeric,
  isTemporal,
  quote,
} from '@featureloom/core/internal';
import type { ColumnType } from '@featureloom/core/internal';
import { sqlLet, sqlMatches } from '../database/sql-text.js';
import type { RawColumn } from '../formats/scan.js';
import { WHOLE_EXPONENT, sqlExactInteger } from './number-readings.js';
import { followedBy, sqlTrim, type Reading } from './reading.js';
import { asTime, textCandidates, type CellStyle, type TypeDemand } from './text-candidates.js';
import { typedReadings } from './typed-readings.js';

/** The readings that would meet a demand, best first. Some depend on the values seen so far. */
export function candidatesOf(
  column: RawColumn,
  demand: TypeDemand,
  examples: readonly string[],
  style: CellStyle,
): Reading[] {
  const machineStyle = { ...style, decimal: '.', doubtsPoint: false } as const;
  if (column.cells !== 'typed') {
    const cellStyle = column.cells === 'literals' ? machineStyle : style;
    return textCandidates(demand, examples, cellStyle, column.cells === 'strings');
  }
  const own = typedReadings(column.sqlType, style.zone).map((reading, _, { length }) => ({
    ...reading,
    isPlain: length === 1,
  }));
  const [{ type }] = own;
  if (demand === undefined) return own;
  if (own.every((reading) => meets(reading.type, demand))) return own;
  if (!isComparable(type)) {
    const problem = `Column ${quote(column.name)} holds nested values, not a ${demand}`;
    throw new FeatureloomError('TYPE_MISMATCH', problem, { fix: 'Use another column.' });
  }
  if (isTemporal(type) && (demand === 'date' || demand === 'timestamp')) {
    return [asTime(own[0], demand, style.zone)];
  }
  if (type === 'integer' && demand === 'float' && own.length === 1) {
    return [followedBy(own[0], 'float', (value) => `${value}::DOUBLE`)];
  }
  const asText = (cell: string): string =>
    sqlAsText(own.length > 1 ? cell : own[0].convert(cell), type);
  return textCandidates(demand, examples, type === 'string' ? style : machineStyle, false).map(
    (reading) => ({
      ...reading,
      isPlain: false,
      convert: (cell) => sqlLet('text', asText(cell), reading.convert('text')),
    }),
  );
}

/** Whether a type needs no conversion. What cannot be converted is left to the plan's check. */
function meets(type: ColumnType, demand: NonNullable<TypeDemand>): boolean {
  if (demand === 'number') return type !== 'string';
  if (demand === 'time') return type !== 'string' && !isNumeric(type);
  return type === demand;
}

export function sqlAsText(value: string, type: ColumnType): string {
  if (type === 'timestamp') return `regexp_replace((${value})::VARCHAR, ' (.*)', 'T\\1Z')`;
  return type === 'float'
    ? `regexp_replace((${value})::VARCHAR, '\\.0$', '')`
    : `(${value})::VARCHAR`;
}

/** A reading as a key that equals a number's digits exactly where it equals the number. */
export function asTextKey(reading: Reading): Reading {
  if (reading.type === 'integer')
    return followedBy(reading, 'string', (value) => `(${value})::VARCHAR`);
  const nulls = reading.nulls === 'all' ? 'none' : reading.nulls;
  if (reading.type === 'float') {
    const digits = `CASE WHEN key % 1 = 0 AND abs(key) <= ${Number.MAX_SAFE_INTEGER} THEN key::BIGINT::VARCHAR END`;
    const key = followedBy(reading, 'string', (value) => sqlLet('key', value, digits));
    // A NaN in the file is null.
    return { ...key, nulls: nulls === 'none' ? 'words' : nulls };
  }
  if (reading.type !== 'string') return reading;
  const text = sqlTrim('key');
  const key = `CASE
    WHEN ${sqlMatches(text, String.raw`(?:0|-?[1-9]\d*)(?:\.0+)?`)} THEN split_part(${text}, '.', 1)
    WHEN ${sqlMatches(text, WHOLE_EXPONENT)} THEN (${sqlExactInteger(text)})::VARCHAR
    WHEN NOT ${sqlMatches(text, String.raw`[-+]?\d+(?:\.\d*)?`)} THEN key END`;
  return { ...followedBy(reading, 'string', (value) => sqlLet('key', value, key)), nulls };
}
