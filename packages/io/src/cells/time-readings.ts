import { DATE_PARTS, MONTH_LETTERS } from '@featureloom/core/internal';
import type { DatePart, TimeZone } from '@featureloom/core/internal';
import { SQL_TYPES, sqlLet, sqlMatches, sqlText } from '../database/sql-text.js';
import { toInstant } from '../database/wall-time.js';
import { DATE_ORDERS } from './notation.js';
import { patternReading, type PatternReading, type Reading } from './reading.js';
import { withTimeOfDay, type TimeForm } from './time-form.js';

export interface TimeStyle {
  /** Whether the column must hold times. If so, forms that might be something else count too. */
  readonly isAsked: boolean;
  readonly zone: TimeZone;
  /** Whether the user gave a format, which then takes the place of those that need guessing. */
  readonly hasFormat: boolean;
}

type Notes = Pick<Reading, 'assumes' | 'caveat'>;

const [YEAR, SHORT_YEAR, MONTH, MONTH_NAME, DAY] = (
  ['year', 'shortYear', 'month', 'monthName', 'day'] as const
).map((part) => DATE_PARTS[part][1]);
const YEAR_FIRST = ['year', 'month', 'day'] as const;
const DAY_FIRST = ['day', 'month', 'year'] as const;
const MONTH_FIRST = ['month', 'day', 'year'] as const;
/** As in POSIX, 68 is 2068 and 69 is 1969. */
const LAST_SHORT_YEAR_OF_2000S = 68;
const SHORT_YEARS = 'has years of two digits, which were read as coming last and as 1969 to 2068';

/** The ways to read a column as dates or timestamps, the plainest first. */
export function timeReadings({ isAsked, zone, hasFormat }: TimeStyle): Reading[] {
  const read = (pattern: string, parts: readonly DatePart[], notes?: Notes): Reading[] =>
    formReadings({ pattern, parts }, zone, notes);
  const ordered = (separator: string, year: string, caveat?: string): Reading[] => [
    ...read([DAY, MONTH, year].join(separator), DAY_FIRST, assumes(DATE_ORDERS.dayFirst, caveat)),
    ...read(
      [MONTH, DAY, year].join(separator),
      MONTH_FIRST,
      assumes(DATE_ORDERS.monthFirst, caveat),
    ),
  ];
  const short = { caveat: SHORT_YEARS };
  const guessed = (): Reading[] => [
    ...read(String.raw`${DAY}\. ?${MONTH}\. ?${YEAR}`, DAY_FIRST),
    ...ordered('[-/]', YEAR),
    ...ordered(isAsked ? '[-/]' : '/', SHORT_YEAR, SHORT_YEARS),
    ...read(`${DAY}[- ]${MONTH_NAME}[- ]${SHORT_YEAR}`, DAY_FIRST, short),
    ...(isAsked ? read(String.raw`${DAY}\.${MONTH}\.${SHORT_YEAR}`, DAY_FIRST, short) : []),
  ];
  const weekday = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?';
  return [
    ...isoReadings(zone),
    ...read([YEAR, MONTH, DAY].join(isAsked ? '[-/.]' : '[-/]'), YEAR_FIRST),
    ...read(String.raw`${weekday}${DAY}\.?[-/ ]?${MONTH_NAME}\.?[-/ ]?${YEAR}`, DAY_FIRST),
    ...read(String.raw`${weekday}${MONTH_NAME}\.?[- ]${DAY}(?:, ?|[- ])${YEAR}`, MONTH_FIRST),
    ...(hasFormat ? [] : guessed()),
    ...(isAsked ? [...read(`${YEAR}-${MONTH}`, ['year', 'month']), ...packedReadings(zone)] : []),
  ];
}

function assumes(value: string, caveat?: string): Notes {
  return { assumes: { option: 'dateFormat', value }, caveat };
}

/** A form as dates where it has no time of day, and as timestamps. */
export function formReadings(form: TimeForm, zone: TimeZone, notes: Notes = {}): Reading[] {
  const forms = form.parts.includes('hour') ? [form] : [form, withTimeOfDay(form)];
  return forms.map((each) => patternReading({ ...describeForm(each, zone), ...notes }));
}

function isoReadings(zone: TimeZone): Reading[] {
  const form = { pattern: [YEAR, MONTH, DAY].join('-'), parts: YEAR_FIRST };
  const date = (cell: string): string =>
    `CASE WHEN ${cell} LIKE '____-__-__' THEN try_cast(${cell} AS DATE) END`;
  const clock = String.raw`\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,9})?`;
  const timestamp = (cell: string): string => `CASE
    WHEN ${cell} LIKE '____-__-__ __:__:__' OR ${sqlMatches(cell, clock)}
      THEN ${toInstant(`try_cast(${cell} AS TIMESTAMP)`, zone)}
    WHEN ${sqlMatches(cell, `${clock}Z`)} THEN try_cast(${cell} AS TIMESTAMP)
    WHEN ${sqlMatches(cell, String.raw`${clock}[-+][01]\d:[0-5]\d`)}
      THEN make_timestamp(epoch_us(try_cast(${cell} AS TIMESTAMPTZ))) END`;
  return [
    patternReading({ ...orInfinity(describeForm(form, zone)), quick: date, isPlain: true }),
    patternReading({
      ...orInfinity(describeForm(withTimeOfDay(form), zone)),
      quick: timestamp,
      isPlain: true,
    }),
  ];
}

/** As Postgres and DuckDB write the ends of time. */
function orInfinity(reading: PatternReading): PatternReading {
  const value = (text: string): string =>
    `CASE WHEN ${text} ILIKE '%infinity' THEN try_cast(${text} AS ${SQL_TYPES[reading.type]}) ELSE ${reading.value(text)} END`;
  return { ...reading, pattern: `${reading.pattern}|-?infinity`, value };
}

/** 20240131, with or without the time in digits after it. */
function packedReadings(zone: TimeZone): Reading[] {
  const day = String.raw`((?:1[6-9]|2[01]|99)\d\d)(0[1-9]|1[0-2])([0-3]\d)`;
  const clock = String.raw`[t ]?([01]\d|2[0-3])([0-5]\d)([0-5]\d)?(z)?`;
  const parts = [...YEAR_FIRST, 'hour', 'minute', 'second', 'offset'] as const;
  return [
    ...formReadings({ pattern: String.raw`${day}(?:\.0)?`, parts: YEAR_FIRST }, zone),
    ...formReadings({ pattern: day + clock, parts }, zone),
  ];
}

function describeForm(form: TimeForm, zone: TimeZone): PatternReading {
  const { pattern, parts } = form;
  const type = parts.includes('hour') ? 'timestamp' : 'date';
  const part = (name: DatePart): string => (parts.includes(name) ? `parts['${name}']` : `''`);
  const body = type === 'date' ? sqlDate(part) : sqlTimestamp(part, zone);
  const value = (text: string): string => {
    const names = `[${parts.map(sqlText).join(', ')}]`;
    const groups = `regexp_extract(lower(${text}), ${sqlText(`(?i)^(?:${pattern})$`)}, ${names})`;
    return sqlLet('parts', groups, body);
  };
  return { id: pattern, type, pattern, value };
}

type Part = (name: DatePart) => string;

function sqlDate(part: Part): string {
  const century = `CASE WHEN strlen(${part('year')}) = 4 THEN '' WHEN ${part('year')} > '${LAST_SHORT_YEAR_OF_2000S}' THEN '19' ELSE '20' END`;
  const month = `coalesce(try_cast(${part('month')} AS INTEGER), (strpos('${MONTH_LETTERS}', left(${part('month')}, 3)) + 2) // 3)`;
  const day = `coalesce(nullif(${part('day')}, ''), '1')`;
  return `try_cast(${century} || ${part('year')} || '-' || ${month} || '-' || ${day} AS DATE)`;
}

function sqlTimestamp(part: Part, zone: TimeZone): string {
  const number = (text: string): string => `coalesce(try_cast(${text} AS BIGINT), 0)`;
  const written = number(part('hour'));
  // 13:00 AM is no time.
  const hour = `CASE ${part('half')} WHEN '' THEN ${written} WHEN 'p' THEN ${written} % 12 + 12 ELSE CASE WHEN ${written} <= 12 THEN ${written} % 12 END END`;
  const seconds = `((${hour}) * 60 + ${number(part('minute'))}) * 60 + ${number(part('second'))}`;
  const micros = `(${seconds}) * 1000000 + ${number(`rpad(${part('fraction')}, 6, '0')`)}`;
  const digits = `regexp_replace(${part('offset')}, '\\D', '', 'g')`;
  const minutes = `${number(`${digits}[1:2]`)} * 60 + ${number(`${digits}[3:4]`)}`;
  const offset = `(${minutes}) * CASE WHEN contains(${part('offset')}, '-') THEN -1 ELSE 1 END`;
  const instant = `CASE WHEN ${part('offset')} = '' THEN ${toInstant('written', zone)} ELSE written - to_minutes(${offset}) END`;
  return sqlLet('written', `${sqlDate(part)} + to_microseconds(${micros})`, instant);
}
