// The shapes of SQL text, the same in every dialect.
import type { Sql } from './dialect.js';

export interface Select {
  readonly distinct?: boolean;
  readonly columns: readonly string[];
  /** A table, with any joins on lines of their own. */
  readonly from: string;
  readonly where?: readonly Sql[];
  readonly groupBy?: readonly Sql[];
  readonly having?: Sql;
  readonly windows?: readonly string[];
  readonly orderBy?: readonly string[];
  readonly limit?: number;
}

const LINE_WIDTH = 90;

export function selectText(select: Select): string {
  // A step may be needed for its rows alone.
  const columns = select.columns.length > 0 ? select.columns : ['1 AS _row'];
  const lines = [
    clause(select.distinct ? 'SELECT DISTINCT' : 'SELECT', columns, ','),
    `FROM ${select.from}`,
    clause('WHERE', select.where, ' AND'),
    clause('GROUP BY', select.groupBy, ','),
    select.having ? `HAVING ${select.having}` : '',
    clause('WINDOW', select.windows, ','),
    clause('ORDER BY', select.orderBy, ','),
    select.limit === undefined ? '' : `LIMIT ${select.limit}`,
  ];
  return lines.filter(Boolean).join(NEW_LINE);
}

/** Lines are indented as they are made: indenting finished text would change users' strings. */
export const NEW_LINE = '\n  ';

function clause(keyword: string, items: readonly string[] | undefined, separator: string): string {
  if (!items?.length) return '';
  const line = `${keyword} ${items.join(`${separator} `)}`;
  if (line.length <= LINE_WIDTH || items.length === 1) return line;
  return `${keyword}${NEW_LINE}  ${items.join(`${separator}${NEW_LINE}  `)}`;
}

export function alias(value: Sql, name: string): string {
  return value === name ? name : `${value} AS ${name}`;
}

export function when(condition: Sql, value: Sql, otherwise?: Sql): Sql {
  return `CASE WHEN ${condition} THEN ${value}${otherwise ? ` ELSE ${otherwise}` : ''} END`;
}

/** The value where all conditions hold, and null elsewhere. */
export function onlyWhere(conditions: readonly Sql[], value: Sql): Sql {
  return conditions.length === 0 ? value : when(conditions.join(' AND '), value);
}

export function isPresent(value: Sql): Sql {
  return `${value} IS NOT NULL`;
}

export function ascending(value: Sql): string {
  return ordering(value, false);
}

/** An item of `ORDER BY` with nulls last, or the exact reverse of that. */
export function ordering(value: Sql, descending: boolean, isReversed = false): string {
  return `${value} ${descending === isReversed ? 'ASC' : 'DESC'} NULLS ${isReversed ? 'FIRST' : 'LAST'}`;
}

export function joinText(left: string, how: string, right: string, on: readonly Sql[]): string {
  return `${left}${NEW_LINE}${how} JOIN ${right} ON ${on.join(`${NEW_LINE}  AND `) || 'true'}`;
}

/** Conditions that two tables agree on columns, with null equal to null. */
export function sameColumns(left: string, right: string, names: readonly string[]): Sql[] {
  return names.map((name) => `${left}.${name} IS NOT DISTINCT FROM ${right}.${name}`);
}

export function windowText(by: readonly Sql[], orderBy: readonly string[], frame = ''): string {
  const partition = by.length > 0 ? `PARTITION BY ${by.join(', ')}` : '';
  const order = orderBy.length > 0 ? `ORDER BY ${orderBy.join(', ')}` : '';
  return `(${[partition, order, frame].filter(Boolean).join(' ')})`;
}
