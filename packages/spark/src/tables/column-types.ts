import { FeatureloomError, isComparable, isTemporal, quote } from '@featureloom/core/internal';
import type { ColumnType, ScalarType } from '@featureloom/core/internal';
import { sparkDialect } from '@featureloom/sql/internal';
import type { DataType, StructField } from '../connect/messages.js';

/** A stored column, and the SQL that gives it in one of our types. */
export interface ClusterColumn {
  readonly name: string;
  readonly type: ColumnType;
  readonly sql: string;
  /** Of a decimal whose type nobody has chosen yet. */
  readonly decimal?: { readonly digits: number; readonly scale: number };
}

const SPARK_TYPES: Readonly<Record<ScalarType, string>> = {
  boolean: 'BOOLEAN',
  integer: 'BIGINT',
  float: 'DOUBLE',
  string: 'STRING',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
};

export function storedColumn({ name, type }: StructField): ClusterColumn {
  const column = { name, type: typeOf(type), sql: sparkDialect.identifier(name) };
  if (type.decimal) return { ...column, decimal: { digits: 10, scale: 0, ...type.decimal } };
  // The session's zone is the engine's, so this cast reads wall times by our rule.
  if (type.wallTime) return { ...column, sql: `CAST(${column.sql} AS TIMESTAMP)` };
  // Text is compared by code point, whatever collation or padding the table declares.
  const collation = type.string?.collation || 'UTF8_BINARY';
  if (collation !== 'UTF8_BINARY') return { ...column, sql: `(${column.sql} COLLATE UTF8_BINARY)` };
  return column;
}

/** Reads a column as another type. A value that does not convert exactly stops the run. */
export function withType(column: ClusterColumn, type: ScalarType | undefined): ClusterColumn {
  const { name, type: from, sql } = column;
  if (type === undefined) return column;
  if (from === type) return { name, type, sql };
  const isTextual = from === 'string' || type === 'string' || from === 'unknown';
  if (!isComparable(from) || (!isTextual && isTemporal(from) !== isTemporal(type))) {
    const problem = `Column ${quote(name)} is stored as ${from}, which cannot be read as ${type}`;
    throw new FeatureloomError('TYPE_MISMATCH', problem, {
      fix: 'Remove it from "types", and convert it in a derive step.',
    });
  }
  if (from === 'float' && (type === 'integer' || type === 'string')) {
    return { name, type, sql: wholeNumber(column, type) };
  }
  if (from === 'timestamp' && type === 'string') {
    return { name, type, sql: `date_format(${sql}, 'yyyy-MM-dd\\'T\\'HH:mm:ss.SSSSSSXXX')` };
  }
  const value = from === 'string' ? `nullif(${sql}, '')` : sql;
  return { name, type, sql: `CAST(${value} AS ${SPARK_TYPES[type]})` };
}

/** Ids are often stored as doubles or decimals. Their digits must come out with no `.0`. */
function wholeNumber({ name, sql, decimal }: ClusterColumn, type: 'integer' | 'string'): string {
  const whole = `CAST(CAST(${sql} AS DECIMAL(38, 0)) AS ${SPARK_TYPES[type]})`;
  const digits = `CAST(${sql} AS STRING)`;
  const text = decimal ? `trim(TRAILING '0' FROM ${digits})` : digits;
  const refusal = sparkDialect.text(`Column ${quote(name)} is declared an integer, but holds `);
  const otherwise = type === 'string' ? text : `raise_error(${refusal} || ${text})`;
  return `CASE WHEN ${sql} IS NULL OR isnan(${sql}) THEN NULL WHEN ${sql} % 1 = 0 THEN ${whole} ELSE ${otherwise} END`;
}

function typeOf(type: DataType): ColumnType {
  if (type.null) return 'unknown';
  if (type.boolean) return 'boolean';
  if (type.byte ?? type.short ?? type.int ?? type.long) return 'integer';
  if (type.float ?? type.double ?? type.decimal) return 'float';
  if (type.string ?? type.char ?? type.varchar) return 'string';
  if (type.date) return 'date';
  if (type.timestamp ?? type.wallTime) return 'timestamp';
  if (type.array?.element.string) return 'list';
  const fields = type.struct?.fields?.map(({ name }) => name).join();
  return fields === 'size,indices,values' ? 'vector' : 'other';
}
