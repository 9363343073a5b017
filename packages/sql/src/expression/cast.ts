import { isTemporal, type ColumnType } from '@featureloom/core/internal';
import { when } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { dateOfInstant, startOfDay, type Clock } from './calendar.js';
import { finiteTime, keepInfinity } from './infinite-times.js';
import { formatInstantText, parseDateText, parseInstantText, trimmed } from './iso-text.js';
import { INFINITY, asFloat, asInteger, floatConstant, nullOf } from './literal.js';

/** Converts a value, which it may repeat. One that does not convert gives null. */
export function writeCast(value: Sql, from: ColumnType, to: ColumnType, clock: Clock): Sql {
  if (from === to) return value;
  if (from === 'unknown') return nullOf(to, clock.dialect);
  if (from === 'string') return fromText(value, to, clock);
  if (!isTemporal(from) || !clock.dialect.time.hasInfinity) return convert(value, from, to, clock);
  return keepInfinity(value, from, to, convert(finiteTime(value, from, clock), from, to, clock));
}

function convert(value: Sql, from: ColumnType, to: ColumnType, clock: Clock): Sql {
  switch (to) {
    case 'string':
      if (from === 'float') return formatFloat(value, clock);
      if (from === 'timestamp') return formatInstantText(value, clock);
      return `CAST(${value} AS ${clock.dialect.types.string})`;
    case 'boolean':
      return `(${value} <> 0)`;
    case 'integer':
      return from === 'float' ? truncate(value) : asInteger(value);
    case 'date':
      return dateOfInstant(value, clock);
    case 'timestamp':
      return startOfDay(value, clock);
    default:
      return asFloat(value);
  }
}

function truncate(value: Sql): Sql {
  const fits = `${value} >= ${floatConstant(-(2 ** 63))} AND ${value} < ${floatConstant(2 ** 63)}`;
  return when(fits, asInteger(when(`${value} < 0`, `ceil(${value})`, `floor(${value})`)));
}

function fromText(value: Sql, to: ColumnType, clock: Clock): Sql {
  if (to === 'timestamp') return parseInstantText(value, clock);
  if (to === 'date') return parseDateText(value, clock);
  const { dialect, share } = clock;
  const text = share(`lower(${trimmed(value, dialect)})`);
  if (to === 'boolean') {
    const isTrue = `${text} IN ('true', 't', 'yes', 'y', '1')`;
    return `CASE WHEN ${isTrue} THEN true WHEN ${text} IN ('false', 'f', 'no', 'n', '0') THEN false END`;
  }
  const matches = (pattern: string): Sql => dialect.regex.search(text, dialect.text(pattern));
  const number = matches('^[-+]?((\\d+(\\.\\d*)?|\\.\\d+)(e[-+]?\\d+)?|inf|infinity)$');
  const float = when(number, `TRY_CAST(${text} AS DOUBLE)`);
  if (to === 'float') return float;
  return when(matches('^[-+]?\\d+$'), `TRY_CAST(${text} AS BIGINT)`, truncate(share(float)));
}

/** As JavaScript writes a number: plainly from 1e-6 up to 1e21, and with no `.0`. */
function formatFloat(value: Sql, { dialect, share }: Clock): Sql {
  const { regex, text, types } = dialect;
  const finite = share(when(`abs(${value}) < ${INFINITY}`, `abs(${value})`));
  const written = share(`lower(${dialect.floatDigits(finite)})`);
  const find = (pattern: string): Sql => regex.extract(written, text(pattern), 1);
  const significant = share(regex.remove(regex.remove(written, text('e.*|\\.')), text('^0+')));
  const digits = share(regex.remove(significant, text('0+$')));
  const exponent = `coalesce(TRY_CAST(${find('e([-+]?\\d+)')} AS INT), 0)`;
  const decimals = `length(${find('\\.(\\d+)')})`;
  // How many digits come before the point.
  const point = share(`CAST(length(${significant}) - ${decimals} + ${exponent} AS INT)`);
  const pointAfter = (count: Sql): Sql =>
    when(
      `length(${digits}) > ${count}`,
      `left(${digits}, ${count}) || '.' || substring(${digits}, ${count} + 1)`,
      `rpad(${digits}, ${count}, '0')`,
    );
  const power = `${when(`${point} > 0`, "'e+'", "'e'")} || CAST(${point} - 1 AS ${types.string})`;
  const magnitude =
    `CASE WHEN ${value} = 0 THEN '0' WHEN abs(${value}) = ${INFINITY} THEN 'Infinity' ` +
    `WHEN ${point} BETWEEN 1 AND 21 THEN ${pointAfter(point)} ` +
    `WHEN ${point} BETWEEN -5 AND 0 THEN '0.' || repeat('0', -${point}) || ${digits} ` +
    `ELSE ${pointAfter('1')} || ${power} END`;
  return `(CASE WHEN ${value} < 0 THEN '-' WHEN ${value} >= 0 THEN '' END || ${magnitude})`;
}
