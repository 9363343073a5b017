import type { Dialect, Sql } from '../dialect.js';
import { SPARK_FUNCTIONS } from './spark-functions.js';
import { mapEach, stepsOf, sumOf, withRuns } from './spark-lists.js';

/** Spark SQL, as of Spark 4.0. */
export const sparkDialect: Dialect = {
  name: 'spark',
  identifier,
  text,
  types: {
    string: 'STRING',
    list: 'ARRAY<STRING>',
    vector: 'STRUCT<size: INT, indices: ARRAY<INT>, values: ARRAY<DOUBLE>>',
  },
  fail: (message) => `raise_error(${message})`,
  rowOrder: 'monotonically_increasing_id()',
  hasVariableFrames: false,
  mostPivotAggregates: 100,
  // Cells cost a shuffle of their own.
  mostDirectTallies: 32,
  quotient: (dividend, divisor) => `(${dividend} DIV ${divisor})`,
  floatDigits,
  time: {
    hasInfinity: false,
    microsOf: (timestamp) => `unix_micros(${timestamp})`,
    timestampOf: (micros) => `timestamp_micros(${micros})`,
    microsOfEither,
    daysOf: (date) => `CAST(unix_date(${date}) AS BIGINT)`,
    dateOf: (days) => `date_from_unix_date(CAST(${days} AS INT))`,
    addMonths: (date, months) => `add_months(${date}, CAST(${months} AS INT))`,
    toWallTime: (instant, zone) =>
      `unix_micros(from_utc_timestamp(timestamp_micros(${instant}), ${zone}))`,
    toInstant: (wallTime, zone) =>
      `unix_micros(to_utc_timestamp(timestamp_micros(${wallTime}), ${zone}))`,
  },
  regex: {
    search: (value, pattern) => `regexp_like(${value}, ${pattern})`,
    extract: (value, pattern, group) => `regexp_extract(${value}, ${pattern}, ${group})`,
    remove: (value, pattern) => `regexp_replace(${value}, ${pattern}, '')`,
  },
  list: {
    of: (items) => `array(${items.join(', ')})`,
    range: (first, last) => `sequence(${first}, ${last})`,
    unnest: (list) => `explode(${list})`,
    map: mapEach,
    sum: sumOf,
    min: (list) => `array_min(${list})`,
    max: (list) => `array_max(${list})`,
    sort: (list) => `sort_array(${list})`,
    reverse: (list) => `reverse(${list})`,
    at: (list, position) => `try_element_at(${list}, CAST(nullif(${position}, 0) AS INT))`,
    take: (list, count) => `slice(${list}, 1, ${count})`,
    steps: stepsOf,
    cut: (list) => `split(array_join(${list}, ''), ',', -1)`,
  },
  struct: (fields) => {
    const pairs = Object.entries(fields).map(([name, value]) => `${text(name)}, ${value}`);
    return `named_struct(${pairs.join(', ')})`;
  },
  aggregates: {
    sumIntegers: (value, over) => over(`sum(${value})`),
    collect: (value, over) => over(`collect_list(${value})`),
    countDistinct: (value, over) => `CAST(size(${over(`collect_set(${value})`)}) AS BIGINT)`,
    percentile: (value, fraction, over) => over(`percentile(${value}, ${fraction}D)`),
    frequencies: (value, over) => frequenciesOf(over(`collect_list(${value})`)),
    mode: (value, over) => over(`mode(${value}, true)`),
    entropy: (value, over) => entropyOf(over(`collect_list(${value})`)),
    skewness: (value, over) => over(`skewness(${value})`),
    kurtosis: (value, over) => over(`kurtosis(${value})`),
  },
  functions: SPARK_FUNCTIONS,
};

function identifier(name: string): Sql {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** Spark reads backslash escapes, and would replace `${name}` by a setting before it parses. */
function text(value: string): Sql {
  const escaped = value
    .replace(/['\\]/g, '\\$&')
    .replace(
      /\p{Cc}|(?<=\$)\{/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  return `'${escaped}'`;
}

/** Spark decides on `typeof` as it plans. A cast between the two types would use the session's zone. */
function microsOfEither(column: Sql, toInstant: (wallTime: Sql) => Sql): Sql {
  const sinceEpoch = `CAST(${column} AS TIMESTAMP_NTZ) - TIMESTAMP_NTZ '1970-01-01'`;
  const wallTime = `((${sinceEpoch}) DIV INTERVAL '0.000001' SECOND)`;
  return (
    `CASE typeof(${column}) WHEN 'timestamp' THEN unix_micros(CAST(${column} AS TIMESTAMP_LTZ)) ` +
    `WHEN 'timestamp_ntz' THEN ${toInstant(wallTime)} ` +
    `ELSE raise_error(${text(`${column} is not a timestamp`)}) END`
  );
}

/** Java 17 writes some doubles with needless digits (2e23 as 1.9999999999999998E23). */
function floatDigits(value: Sql): Sql {
  const digits = (count: number): Sql => `format_string('%.${count - 1}e', ${value})`;
  const tries = [15, 16].map(
    (count) => `WHEN TRY_CAST(${digits(count)} AS DOUBLE) = ${value} THEN ${digits(count)}`,
  );
  // format_string would write a null as the text "null".
  const shortest = `CASE WHEN ${value} IS NULL THEN NULL ${tries.join(' ')} ELSE ${digits(17)} END`;
  return `regexp_replace(${shortest}, '[.]?0*e', 'e')`;
}

function frequenciesOf(list: Sql): Sql {
  const entry = "named_struct('rarity', -_count, 'item', _found)";
  return withRuns(
    list,
    (values, counts) => `zip_with(${values}, ${counts}, (_found, _count) -> ${entry})`,
  );
}

function entropyOf(list: Sql): Sql {
  return withRuns(list, (_, counts, length) =>
    sumOf(mapEach(counts, '_count', `_count / ${length} * log2(${length} / _count)`)),
  );
}
