import type { ColumnType, Schema } from '@featureloom/core/internal';

/** A query and its columns, which go by position because DuckDB's names ignore letter case. */
export interface SqlRelation {
  readonly sql: string;
  readonly schema: Schema;
}

/** Timestamps hold UTC. An `other` column keeps the type that it has in its file. */
export const SQL_TYPES: Readonly<Record<ColumnType, string>> = {
  boolean: 'BOOLEAN',
  integer: 'BIGINT',
  float: 'DOUBLE',
  string: 'VARCHAR',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
  list: 'VARCHAR[]',
  vector: 'STRUCT(size INTEGER, indices INTEGER[], "values" DOUBLE[])',
  other: 'JSON',
  unknown: 'INTEGER',
};

export function sqlText(text: string): string {
  // A NUL would end the query's text.
  const parts = text.split('\0').map((part) => `'${part.replaceAll("'", "''")}'`);
  return parts.length === 1 ? parts[0] : `(${parts.join(' || chr(0) || ')})`;
}

export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Paths for DuckDB's readers, which would take `*`, `?` and `[` in them as a glob. */
export function sqlPaths(paths: readonly string[]): string {
  return `[${paths.map((path) => sqlText(path.replace(/[*?[]/g, '[$&]'))).join(', ')}]`;
}

export function sqlMatches(text: string, pattern: string): string {
  return `regexp_full_match(${text}, ${sqlText(pattern)})`;
}

/** DuckDB turns a long IN into a join, and then no longer keeps the order of rows. */
export function sqlIsOneOf(text: string, choices: readonly string[]): string {
  return `list_contains([${choices.map(sqlText).join(', ')}], ${text})`;
}

/** Computes a costly value once. DuckDB does not share subexpressions within a CASE. */
export function sqlLet(name: string, value: string, body: string): string {
  return `list_transform([${value}], lambda ${name}: ${body})[1]`;
}

/** A relation for a FROM clause, with its columns named c0, c1 and so on. */
export function sqlFrom({ sql, schema }: SqlRelation): string {
  const names = schema.map((_, index) => `c${index}`).join(', ');
  return `(${sql}) AS relation${names && `(${names})`}`;
}

/** A query needs a column, even where only its rows are counted. */
export function sqlSelectList(expressions: readonly string[]): string {
  return expressions.join(', ') || 'NULL::INTEGER';
}
