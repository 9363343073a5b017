import type { TimeZone } from '@featureloom/core/internal';
import { toInstant } from '../database/wall-time.js';
import { patternReading, type Reading } from './reading.js';

/** The value of `dateFormat` for Excel's day numbers. */
export const EXCEL_DAYS = 'excel';

/** From 61, which is 1 March 1900. Before that Excel counts a leap day that never was. */
const DAY = String.raw`(?:6[1-9]|[7-9]\d|[1-9]\d{2,5}|[12]\d{6})`;
const DAY_ZERO = `DATE '1899-12-30'`;

/** Those of 1927 to 2173. */
export function looksLikeExcelDay(text: string): boolean {
  return /^\s*[1-9]\d{4}([.,]\d+)?\s*$/.test(text);
}

/** A day's fraction is wall time, and is rounded to the millisecond, which is all that Excel keeps. */
export function excelDayReadings(zone: TimeZone): Reading[] {
  const days = (text: string): string => `replace(${text}, ',', '.')::DOUBLE`;
  return [
    patternReading({
      id: 'Excel day',
      type: 'date',
      pattern: `${DAY}(?:[.,]0+)?`,
      value: (text) => `${DAY_ZERO} + ${days(text)}::INTEGER`,
    }),
    patternReading({
      id: 'Excel time',
      type: 'timestamp',
      pattern: String.raw`${DAY}(?:[.,]\d+)?`,
      value: (text) =>
        toInstant(
          `${DAY_ZERO} + to_microseconds(round(${days(text)} * 86400000)::BIGINT * 1000)`,
          zone,
        ),
    }),
  ];
}
