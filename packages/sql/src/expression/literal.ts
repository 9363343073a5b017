import {
  FARTHEST_INSTANT,
  FeatureloomError,
  formatInstant,
  parseInstant,
  parseMicros,
  quote,
} from '@featureloom/core/internal';
import type { ColumnType, TimeZone, TypedCall, Value } from '@featureloom/core/internal';
import type { Dialect, Sql } from '../dialect.js';

const NAN = "CAST('NaN' AS DOUBLE)";
export const INFINITY = "CAST('Infinity' AS DOUBLE)";

const INNER_TYPES = {
  boolean: 'BOOLEAN',
  integer: 'BIGINT',
  float: 'DOUBLE',
  date: 'DATE',
  timestamp: 'BIGINT',
  unknown: 'INT',
  other: 'INT',
};

/** The SQL type that holds a column type inside a query. */
export function innerType(type: ColumnType, dialect: Dialect): string {
  return type === 'string' || type === 'list' || type === 'vector'
    ? dialect.types[type]
    : INNER_TYPES[type];
}

export function nullOf(type: ColumnType, dialect: Dialect): Sql {
  return `CAST(NULL AS ${innerType(type, dialect)})`;
}

export function asFloat(value: Sql): Sql {
  return `CAST(${value} AS DOUBLE)`;
}

export function asInteger(value: Sql): Sql {
  return `CAST(${value} AS BIGINT)`;
}

export function withoutNaN(value: Sql): Sql {
  return `nullif(${value}, ${NAN})`;
}

/** A whole number, of whatever integer type holds it. */
export function wholeNumber(value: number | bigint | string): Sql {
  const digits = BigInt(value).toString();
  return digits.startsWith('-') ? `(${digits})` : digits;
}

export function floatConstant(value: number): Sql {
  if (!Number.isFinite(value)) return `CAST('${value}' AS DOUBLE)`;
  // Without an exponent a number would be a decimal.
  const digits = String(value).includes('e') ? String(value) : `${value}e0`;
  return value < 0 ? `(${digits})` : digits;
}

export function instantConstant(instant: number, exact: number | bigint = instant): Sql {
  const micros = wholeNumber(exact);
  return `${Math.abs(instant) > 2 ** 31 ? micros : asInteger(micros)} /* ${formatInstant(instant)} */`;
}

function timeConstant(
  type: 'date' | 'timestamp',
  text: string,
  dialect: Dialect,
  zone: TimeZone,
): Sql {
  const instant = parseInstant(text, zone);
  const isInfinite = Math.abs(instant) === Infinity;
  if (isInfinite && !dialect.time.hasInfinity) {
    throw new FeatureloomError(
      'INVALID_DATE',
      `SQL for ${dialect.name} has no ${type} ${quote(text)}`,
      {
        fix: 'Use a far day, such as 9999-12-31.',
      },
    );
  }
  if (type === 'date') return `DATE ${dialect.text(text)}`;
  if (isInfinite) return wholeNumber(Math.sign(instant) * FARTHEST_INSTANT);
  return instantConstant(instant, parseMicros(text, zone));
}

export function constant(
  type: ColumnType,
  value: Value,
  { dialect, zone }: { readonly dialect: Dialect; readonly zone: TimeZone },
): Sql {
  if (value === null) return nullOf(type, dialect);
  switch (type) {
    case 'boolean':
      return value ? 'true' : 'false';
    case 'integer':
      return asInteger(BigInt(value).toString());
    case 'float':
      return floatConstant(Number(value));
    case 'date':
    case 'timestamp':
      return timeConstant(type, String(value), dialect, zone);
    case 'string':
      return dialect.text(String(value));
    default:
      return nullOf(type, dialect);
  }
}

/** The value of an argument that is a constant other than null. */
export function constantAt(call: TypedCall, position: number): NonNullable<Value> | undefined {
  const argument = call.args.at(position);
  return argument?.kind === 'literal' ? (argument.value ?? undefined) : undefined;
}
