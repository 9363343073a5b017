import { FARTHEST_INSTANT, MICROS_PER_DAY } from '@featureloom/core/internal';
import { when } from '../clauses.js';
import type { Dialect, Over, Sql } from '../dialect.js';
import { DUCKDB_FUNCTIONS, lacksPattern } from './duckdb-functions.js';

function text(value: string): Sql {
  const pieces = value.split('\0').map((piece) => `'${piece.replaceAll("'", "''")}'`);
  return pieces.length === 1 ? pieces[0] : `(${pieces.join(' || chr(0) || ')})`;
}

function identifier(name: string): Sql {
  return `"${name.replaceAll('"', '""')}"`;
}

function toWallTime(instant: Sql, zone: Sql): Sql {
  return `epoch_us(timezone(${zone}, make_timestamptz(${instant})))`;
}

/** DuckDB takes the later of two equal wall times, so the offset of the day before is tried first. */
function toInstant(wallTime: Sql, zone: Sql): Sql {
  const convert = (time: Sql): Sql => `epoch_us(timezone(${zone}, make_timestamp(${time})))`;
  const earlier = `(${convert(`${wallTime} - ${MICROS_PER_DAY}`)} + ${MICROS_PER_DAY})`;
  return when(`${toWallTime(earlier, zone)} = ${wallTime}`, earlier, convert(wallTime));
}

/** `epoch_us` would make infinity null. */
function orFarthest(timestamp: Sql, micros: Sql): Sql {
  const farthest = when(`${timestamp} > 'epoch'`, `${FARTHEST_INSTANT}`, `-${FARTHEST_INSTANT}`);
  return when(`isinf(${timestamp})`, farthest, micros);
}

function timestampOf(micros: Sql): Sql {
  const infinity = when(`${micros} > 0`, "TIMESTAMPTZ 'infinity'", "TIMESTAMPTZ '-infinity'");
  return when(`abs(${micros}) >= ${FARTHEST_INSTANT}`, infinity, `make_timestamptz(${micros})`);
}

function frequencies(value: Sql, over: Over): Sql {
  const entries = `map_entries(${over(`histogram(${value})`)})`;
  const ranked = 'struct_pack(rarity := -CAST(_found.value AS BIGINT), item := _found.key)';
  return `list_transform(${entries}, lambda _found: ${ranked})`;
}

export const duckdbDialect: Dialect = {
  name: 'duckdb',
  identifier,
  text,
  types: {
    string: 'VARCHAR',
    list: 'VARCHAR[]',
    vector: 'STRUCT(size INTEGER, indices INTEGER[], "values" DOUBLE[])',
  },
  fail: (message) => `error(${message})`,
  rowOrder: 'row_number() OVER ()',
  hasVariableFrames: true,
  mostPivotAggregates: 1000,
  mostDirectTallies: 0,
  quotient: (dividend, divisor) => `(${dividend} // ${divisor})`,
  floatDigits: (value) => `CAST(${value} AS VARCHAR)`,
  time: {
    hasInfinity: true,
    microsOf: (timestamp) => orFarthest(timestamp, `epoch_us(${timestamp})`),
    timestampOf,
    microsOfEither: (column, fromWallTime) =>
      orFarthest(
        column,
        when(
          `typeof(${column}) = 'TIMESTAMP WITH TIME ZONE'`,
          `epoch_us(${column})`,
          fromWallTime(`epoch_us(${column})`),
        ),
      ),
    daysOf: (date) => `(${date} - DATE '1970-01-01')`,
    dateOf: (days) => `(DATE '1970-01-01' + CAST(${days} AS INTEGER))`,
    addMonths: (date, months) => `CAST(${date} + to_months(CAST(${months} AS INTEGER)) AS DATE)`,
    toWallTime,
    toInstant,
  },
  regex: {
    search: (value, pattern) => `regexp_matches(${value}, ${pattern})`,
    extract: (value, pattern, group) => `regexp_extract(${value}, ${pattern}, ${group})`,
    remove: (value, pattern) => `regexp_replace(${value}, ${pattern}, '', 'g')`,
  },
  list: {
    of: (items) => `[${items.join(', ')}]`,
    range: (first, last) => `generate_series(${first}, ${last})`,
    unnest: (list) => `unnest(${list})`,
    map: (list, variable, body) => `list_transform(${list}, lambda ${variable}: ${body})`,
    sum: (list) => `list_sum(${list})`,
    min: (list) => `list_min(${list})`,
    max: (list) => `list_max(${list})`,
    sort: (list) => `list_sort(${list}, 'ASC')`,
    reverse: (list) => `list_reverse(${list})`,
    at: (list, position) => `list_extract(${list}, ${position})`,
    take: (list, count) => `list_slice(${list}, 1, ${count})`,
    steps: (list, body) =>
      `list_transform(list_zip(${list}, list_slice(${list}, 2, -1), true), lambda _step: ${body('_step[1]', '_step[2]')})`,
    cut: (list) => `string_split(array_to_string(${list}, ''), ',')`,
  },
  struct: (fields) => {
    const entries = Object.entries(fields).map(
      ([name, value]) => `${identifier(name)} := ${value}`,
    );
    return `struct_pack(${entries.join(', ')})`;
  },
  aggregates: {
    sumIntegers: (value, over) => over(`sum(${value})`),
    collect: (value, over) => over(`list(${value}) FILTER (WHERE ${value} IS NOT NULL)`),
    countDistinct: (value, over) => over(`count(DISTINCT ${value})`),
    percentile: (value, fraction, over) => over(`quantile_cont(${value}, ${fraction})`),
    frequencies,
    // The built-in mode breaks ties by position.
    mode: (value, over) => `list_min(${frequencies(value, over)}).item`,
    entropy: (value, over) => over(`entropy(${value})`),
  },
  functions: DUCKDB_FUNCTIONS,
  lacks: lacksPattern,
};
