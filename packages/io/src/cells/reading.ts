import type { ColumnType } from '@featureloom/core/internal';
import { sqlIsOneOf, sqlMatches, sqlText } from '../database/sql-text.js';

/** One way to read all of a column's cells. A column takes the first reading that they all fit. */
export interface Reading {
  /** Tells it from the column's other readings. */
  readonly id: string;
  readonly type: ColumnType;
  /** SQL for a cell's value, which is null where the cell does not fit. */
  readonly convert: (cell: string) => string;
  /** Whether a trimmed text may fit. It only spares passes over the file: SQL decides. */
  readonly mayFit: (text: string) => boolean;
  /** Which cells without a value still fit: all, blanks and words like `NA`, blanks, or none. */
  readonly nulls: 'all' | 'words' | 'blanks' | 'none';
  /** Readings that rest on different values of one option are rivals. */
  readonly assumes?: { readonly option: 'decimal' | 'dateFormat'; readonly value: string };
  /** What the user should know when it is chosen, as the end of a sentence about the column. */
  readonly caveat?: string;
  /** Whether it takes values as they are stored or usually written, which needs no SQL. */
  readonly isPlain?: boolean;
}

/** With the no-break and narrow spaces that spreadsheets write. */
export const SPACES = ' \t\u00a0\u202f';
const PADDING = new RegExp(`^[${SPACES}]+|[${SPACES}]+$`, 'g');
const NULL_WORDS = ['', 'na', 'n/a', 'null', 'nan', 'nat', '#n/a', '<na>', '\\n'];

export function trim(text: string): string {
  return text.replace(PADDING, '');
}

export function sqlTrim(cell: string): string {
  return `trim(${cell}, ${sqlText(SPACES)})`;
}

export function isNullWord(text: string): boolean {
  return NULL_WORDS.includes(text.toLowerCase());
}

export function sqlIsNullWord(cell: string): string {
  return sqlIsOneOf(`lower(${sqlTrim(`${cell}::VARCHAR`)})`, NULL_WORDS);
}

export function mayFit(reading: Reading, example: string): boolean {
  const text = trim(example);
  return (reading.nulls === 'words' && isNullWord(text)) || reading.mayFit(text);
}

/** SQL that is true for a cell that has no value and is not meant as null. */
function sqlIsStray({ nulls }: Reading, cell: string): string {
  if (nulls === 'none') return 'true';
  return nulls === 'blanks' ? `${sqlTrim(cell)} <> ''` : `NOT ${sqlIsNullWord(cell)}`;
}

export function sqlMisfits(reading: Reading, cell: string): string {
  if (reading.nulls === 'all') return 'false';
  return `CASE WHEN ${cell} IS NULL THEN false WHEN ${reading.convert(cell)} IS NOT NULL THEN false ELSE ${sqlIsStray(reading, cell)} END`;
}

/** The value, or a failure of the whole query where a cell does not fit. */
export function sqlConvertOrFail(reading: Reading, cell: string): string {
  if (reading.nulls === 'all') return reading.convert(cell);
  const stray = `CASE WHEN ${sqlIsStray(reading, cell)} THEN error('A value does not fit the type that was found for its column') END`;
  return sqlOrElse(cell, reading.convert(cell), stray);
}

/** Outside a CASE, DuckDB would compute the repeated parts of `fallback` for every cell. */
function sqlOrElse(cell: string, value: string, fallback: string): string {
  return `CASE WHEN ${cell} IS NOT NULL THEN coalesce(${value}, ${fallback}) END`;
}

export interface PatternReading extends Pick<
  Reading,
  'id' | 'type' | 'assumes' | 'caveat' | 'isPlain'
> {
  /** In the syntax that JavaScript and RE2 share. Letter case is ignored. */
  readonly pattern: string;
  /** SQL for the value of a trimmed text that matches. */
  readonly value: (text: string) => string;
  /** Cheaper SQL for the value of a clean cell, which is null for any other. */
  readonly quick?: (cell: string) => string;
}

export function patternReading({ pattern, value, quick, ...rest }: PatternReading): Reading {
  const expression = new RegExp(`^(?:${pattern})$`, 'i');
  const careful = (cell: string): string =>
    `CASE WHEN ${sqlMatches(sqlTrim(cell), `(?i)${pattern}`)} THEN ${value(sqlTrim(cell))} END`;
  return {
    ...rest,
    nulls: 'words',
    mayFit: (text) => expression.test(text),
    convert: (cell) => (quick ? sqlOrElse(cell, quick(cell), careful(cell)) : careful(cell)),
  };
}

/** A reading that every cell fits. */
export function totalReading(type: ColumnType, convert = (cell: string) => cell): Reading {
  return { id: type, type, convert, mayFit: () => true, nulls: 'all' };
}

/** Reads as `reading` does, and then converts the value further. */
export function followedBy(
  reading: Reading,
  type: ColumnType,
  convert: (value: string) => string,
): Reading {
  return { ...reading, type, isPlain: false, convert: (cell) => convert(reading.convert(cell)) };
}

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
