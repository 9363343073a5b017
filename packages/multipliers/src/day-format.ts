import { tz } from '@date-fns/tz/tz';
import {
  FeatureloomError,
  MICROS_PER_DAY,
  checkDay,
  parseDay,
  quote,
} from '@featureloom/core/internal';
import type { Day } from '@featureloom/core';
import { dateLayout } from '@featureloom/features/internal';
import { lightFormat } from 'date-fns/lightFormat';

const PATTERNS: Readonly<Record<string, string>> = { '%Y': 'yyyy', '%m': 'MM', '%d': 'dd' };

/** Writes a day in a format made of `%Y`, `%m`, `%d` and plain text. */
export function writeDay(day: number, format: string): string {
  const date = tz('UTC')((day * MICROS_PER_DAY) / 1000);
  return format.replace(/%.?/g, (code) => {
    if (code in PATTERNS) return lightFormat(date, PATTERNS[code]);
    const problem = `The format ${quote(format)} has the code ${quote(code)}`;
    throw new FeatureloomError('INVALID_OPTION', problem, { fix: 'Use only %Y, %m and %d.' });
  });
}

/** Reads a day that is written in `format`, or else as `YYYY-MM-DD`. */
export function readDay(day: Day, format: string): number {
  if (day instanceof Date) return checkDay(day);
  const text = String(day);
  const layout = dateLayout(format);
  const field = (code: string): string => text.slice(layout.indexOf(code)).slice(0, code.length);
  const parsed = parseDay(`${field('%YYY')}-${field('%m')}-${field('%d')}`);
  return !Number.isNaN(parsed) && writeDay(parsed, format) === text ? parsed : checkDay(text);
}
