// Core's reading and writing of ISO 8601 as SQL. Databases' own casts accept more, and differ.
import {
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
} from '@featureloom/core/internal';
import { when } from '../clauses.js';
import type { Dialect, Sql } from '../dialect.js';
import {
  dateFromParts,
  dateOfInstant,
  dateOfWallTime,
  floorRemainder,
  midnight,
  toInstant,
} from './calendar.js';
import type { Clock } from './calendar.js';
import { keepInfinity } from './infinite-times.js';

const DATE_LENGTH = 'YYYY-MM-DD'.length;
const INSTANT =
  '^\\d{4}-\\d\\d-\\d\\d([T ]([01]\\d|2[0-3]):[0-5]\\d(:[0-5]\\d(\\.\\d{1,9})?)? ?' +
  '(Z|UTC|[-+]([01]\\d)(:?[0-5]\\d)?)?)?$';
/** What JavaScript's `trim` removes. */
const SPACES = '[\\s\\x0B\\p{Z}\\x{FEFF}]+';

export function trimmed(text: Sql, { regex, text: constant }: Dialect): Sql {
  return regex.remove(text, constant(`^${SPACES}|${SPACES}$`));
}

/** The trimmed text if it has the shape of a date or a timestamp, and otherwise null. */
function wellFormed(text: Sql, { dialect, share }: Clock): Sql {
  const bare = trimmed(text, dialect);
  return share(when(dialect.regex.search(bare, dialect.text(INSTANT)), bare));
}

function numberIn(digits: Sql): Sql {
  return `coalesce(TRY_CAST(${digits} AS BIGINT), 0)`;
}

function dateIn(text: Sql, clock: Clock): Sql {
  const part = (start: number, length: number): Sql =>
    `CAST(substring(${text}, ${start}, ${length}) AS BIGINT)`;
  return clock.share(dateFromParts(part(1, 4), part(6, 2), part(9, 2), clock));
}

function instantIn(text: Sql, clock: Clock): Sql {
  const { dialect, share } = clock;
  const find = (pattern: string): Sql => dialect.regex.extract(text, dialect.text(pattern), 1);
  const wallTime = share(
    `(${midnight(dateIn(text, clock), clock)}` +
      ` + ${numberIn(`substring(${text}, 12, 2)`)} * ${MICROS_PER_HOUR}` +
      ` + ${numberIn(`substring(${text}, 15, 2)`)} * ${MICROS_PER_MINUTE}` +
      ` + ${numberIn(find('^.{16}:(\\d\\d)'))} * ${MICROS_PER_SECOND}` +
      ` + ${numberIn(`rpad(${find('\\.(\\d+)')}, 6, '0')`)})`,
  );
  const zone = find('^.{16}.*?(Z|UTC|[-+].*)$');
  const minutes =
    `${numberIn(`substring(${zone}, 2, 2)`)} * 60` +
    ` + ${numberIn(`substring(replace(${zone}, ':', ''), 4, 2)`)}`;
  const sign = when(`left(${zone}, 1) = '-'`, '-1', '1');
  const offset = `${sign} * (${minutes}) * ${MICROS_PER_MINUTE}`;
  return when(`${zone} = ''`, toInstant(wallTime, clock), `${wallTime} - ${offset}`);
}

/** Null for text that is no time. Without an offset it is wall time. */
export function parseInstantText(text: Sql, clock: Clock): Sql {
  return orInfinity(text, 'timestamp', instantIn(wellFormed(text, clock), clock), clock);
}

export function parseDateText(text: Sql, clock: Clock): Sql {
  const checked = wellFormed(text, clock);
  const dayOfInstant = dateOfInstant(clock.share(instantIn(checked, clock)), clock);
  const date = when(`length(${checked}) = ${DATE_LENGTH}`, dateIn(checked, clock), dayOfInstant);
  return orInfinity(text, 'date', date, clock);
}

function orInfinity(text: Sql, type: 'date' | 'timestamp', finite: Sql, { dialect }: Clock): Sql {
  if (!dialect.time.hasInfinity) return finite;
  return keepInfinity(`lower(${trimmed(text, dialect)})`, 'string', type, finite);
}

/** In UTC, with six decimals where the second is not whole. */
export function formatInstantText(instant: Sql, clock: Clock): Sql {
  const { quotient, types } = clock.dialect;
  const digits = (unit: number, whole: number, width: number): Sql => {
    const value = quotient(floorRemainder(instant, whole), `${unit}`);
    return `lpad(CAST(${value} AS ${types.string}), ${width}, '0')`;
  };
  const fraction = `'.' || ${digits(1, MICROS_PER_SECOND, 6)}`;
  const day = clock.share(`CAST(${dateOfWallTime(instant, clock)} AS ${types.string})`);
  const longYear = `'+' || lpad(replace(${day}, '+', ''), ${DATE_LENGTH + 2}, '0')`;
  const parts = [
    when(`length(${day}) > ${DATE_LENGTH} AND ${instant} > 0`, longYear, day),
    `'T' || ${digits(MICROS_PER_HOUR, MICROS_PER_DAY, 2)}`,
    `':' || ${digits(MICROS_PER_MINUTE, MICROS_PER_HOUR, 2)}`,
    `':' || ${digits(MICROS_PER_SECOND, MICROS_PER_MINUTE, 2)}`,
    when(`${instant} % ${MICROS_PER_SECOND} = 0`, "''", fraction),
  ];
  return `(${parts.join(' || ')} || 'Z')`;
}
