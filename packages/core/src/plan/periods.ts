import { optionFault, within } from '../errors.js';
import { parseDuration } from '../time/duration.js';
import { formatDay, formatInstant, parseInstant } from '../time/iso-text.js';
import { PeriodScale } from '../time/periods.js';
import { TimeZone } from '../time/time-zone.js';
import { MICROS_PER_DAY } from '../time/calendar.js';
import { resolveMaxRows } from './growth.js';
import type { Periods } from './nodes.js';

export interface PeriodOptions {
  /** The length of a period, such as `15min`, `1d`, `1w` or `1m`. Weeks start on Monday. */
  readonly every: string;
  /** A day or a time, in whose period all keys start. Defaults to each key's first event. */
  readonly from?: string | Date;
  /** A day or a time, in whose period all keys end. Defaults to the table's last event. */
  readonly to?: string | Date;
  /** A result of more rows is refused. Defaults to a billion. */
  readonly maxRows?: number;
}

export function resolvePeriods(options: PeriodOptions, column: string): Periods {
  const every = within({ path: ['every'] }, () => parseDuration(options.every));
  const [from, to] = [edgeOf('from', options.from), edgeOf('to', options.to)];
  const { first, last } = new PeriodScale(every, new TimeZone('UTC')).span({ from, to });
  if (first! > last!) throw optionFault('to', to, `Give a time after ${from}.`);
  return { kind: 'periods', every, from, to, column, maxRows: resolveMaxRows(options.maxRows) };
}

/** A `Date` at midnight in UTC is a day, as it is for a snapshot. */
function edgeOf(option: string, value: string | Date | undefined): string | undefined {
  if (value === undefined) return undefined;
  const isDate = value instanceof Date;
  const instant = isDate ? value.getTime() * 1000 : parseInstant(`${value}`, new TimeZone('UTC'));
  if (!Number.isFinite(instant))
    throw optionFault(option, value, 'Write it as 2024-01-31 or 2024-01-31 14:30:00.');
  if (!isDate) return value;
  const day = instant / MICROS_PER_DAY;
  return Number.isInteger(day) ? formatDay(day) : formatInstant(instant);
}
