import type { ScalarType, TimeZone } from '@featureloom/core/internal';
import { keepInfinity, toInstant, toWallTime } from '../database/wall-time.js';
import { epochReadings, stepReadings } from './epoch-readings.js';
import { excelDayReadings } from './excel-days.js';
import { numberReadings, wholeNumberReadings, type DecimalMark } from './number-readings.js';
import { followedBy, isNullWord, patternReading, sqlIsNullWord, totalReading } from './reading.js';
import type { Reading } from './reading.js';
import type { TimeForm } from './time-form.js';
import { formReadings, timeReadings } from './time-readings.js';

/** What a column must be: a declared type, what its use needs, or undefined for whatever it is. */
export type TypeDemand = ScalarType | 'number' | 'time' | undefined;

/** What holds for all cells of a file. */
export interface CellStyle {
  readonly zone: TimeZone;
  readonly dateForm?: TimeForm;
  readonly hasExcelDays: boolean;
  readonly decimal?: DecimalMark;
  /** What the file's other columns show. It decides only between readings that both fit. */
  readonly evidentDecimal?: DecimalMark;
  readonly doubtsPoint: boolean;
}

const TEXT: Reading = { ...totalReading('string'), isPlain: true };

const EMPTY: Reading = {
  id: 'empty',
  type: 'unknown',
  convert: () => 'NULL::INTEGER',
  mayFit: (text) => text === '',
  nulls: 'blanks',
};

/** `NA` is null among numbers or dates only. Alone, it may be Namibia. */
const NULL_WORDS_AS_TEXT: Reading = {
  id: 'words',
  type: 'string',
  convert: (cell) => `CASE WHEN ${sqlIsNullWord(cell)} THEN ${cell} END`,
  mayFit: isNullWord,
  nulls: 'none',
};

/** The readings of a column of text cells, best first. `isQuoted` says that they are no numbers. */
export function textCandidates(
  demand: TypeDemand,
  examples: readonly string[],
  style: CellStyle,
  isQuoted: boolean,
): Reading[] {
  const numberStyle = { ...style, examples, isAsked: demand !== undefined };
  const { zone, dateForm } = style;
  const formatted = dateForm ? formReadings(dateForm, zone) : [];
  const times = (): Reading[] => [
    ...timeReadings({ zone, isAsked: demand !== undefined, hasFormat: dateForm !== undefined }),
    ...(demand && style.hasExcelDays ? excelDayReadings(zone) : []),
    ...(demand ? epochReadings(examples) : []),
  ];
  switch (demand) {
    case 'string':
      return [TEXT];
    case 'boolean':
      return [booleanReading('true|t|yes|y|1|1\\.0', 'false|f|no|n|0|0\\.0')];
    case 'number':
      return [...numberReadings(numberStyle), booleanReading('true', 'false')];
    case 'integer':
      return wholeNumberReadings(numberStyle);
    case 'float':
      return numberReadings(numberStyle).filter(({ type }) => type === 'float');
    case 'time':
      return [...formatted, ...times(), ...stepReadings()];
    case 'date':
    case 'timestamp':
      return [...formatted, ...times()].map((reading) => asTime(reading, demand, zone));
    case undefined: {
      const bare = isQuoted
        ? []
        : [...numberReadings(numberStyle), booleanReading('true', 'false')];
      return [EMPTY, NULL_WORDS_AS_TEXT, ...formatted, ...bare, ...times(), TEXT];
    }
  }
}

function booleanReading(yes: string, no: string): Reading {
  return patternReading({
    id: 'boolean',
    type: 'boolean',
    pattern: `${yes}|${no}`,
    value: (text) => `regexp_full_match(${text}, '(?i)${yes}')`,
    quick: (cell) =>
      `CASE ${cell} WHEN 'false' THEN false WHEN 'true' THEN true WHEN 'False' THEN false WHEN 'True' THEN true END`,
  });
}

/** A date is midnight in the zone, and a timestamp's date is its day there. */
export function asTime(reading: Reading, type: 'date' | 'timestamp', zone: TimeZone): Reading {
  if (reading.type === type) return reading;
  return followedBy(reading, type, (value) =>
    type === 'date'
      ? keepInfinity(`(${value})`, `(${toWallTime(value, zone)})::DATE`, 'DATE')
      : toInstant(`(${value})::TIMESTAMP`, zone),
  );
}
