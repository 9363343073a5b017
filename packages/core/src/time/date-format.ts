// The one compiler of date formats, written as for Spark and Java (dd/MM/yyyy) or, with a `%`, as
// for strftime (%d/%m/%Y). Files, `timeToIso`, date columns and partition names all go through it.

import { FeatureloomError, invalidOption, quote } from '../errors.js';
import { checkLimit } from '../limits.js';
import { formatDay } from './iso-text.js';

const MONTH_NAME =
  'jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?';

/** The first three letters of each month, in order. */
export const MONTH_LETTERS = 'janfebmaraprmayjunjulaugsepoctnovdec';

/**
 * Each part's spellings, and a pattern for it that ignores letter case and has one group. In the
 * patterns, `0?` is a leading zero that may be left out.
 */
export const DATE_PARTS = {
  year: [/^(yyyy|uuuu|YYYY|y|%Y)$/, String.raw`(\d{4})`],
  shortYear: [/^(yy|uu|YY|%y)$/, String.raw`(\d\d)`],
  month: [/^(MM?|%-?m)$/, '(1[0-2]|0?[1-9])'],
  monthName: [/^(MMMM?|%[bB])$/, `(${MONTH_NAME})`],
  day: [/^(dd?|DD|%-?d|%e)$/, String.raw`([12]\d|3[01]|0?[1-9])`],
  weekday: [/^(E+|%[aA])$/, '(mon|tue|wed|thu|fri|sat|sun)[a-z]*'],
  hour: [/^(HH?|%-?H)$/, String.raw`(2[0-3]|1\d|0?\d)`],
  clockHour: [/^(hh?|%-?I)$/, '(1[0-2]|0?[1-9])'],
  half: [/^(a|%p)$/, String.raw`([ap])\.?m\.?`],
  minute: [/^(mm?|%M)$/, String.raw`([1-5]\d|0?\d)`],
  second: [/^(ss?|%S)$/, String.raw`([1-5]\d|0?\d)`],
  fraction: [/^(S+|%f)$/, String.raw`(\d{1,9})`],
  offset: [/^(X+|x+|Z+|%z)$/, String.raw`(z|utc|gmt|(?:utc|gmt)?[-+][01]\d(?::?[0-5]\d)?)`],
} as const;

export type DatePart = keyof typeof DATE_PARTS;

/** A part of a time as the format spells it, or else plain text. */
export interface DatePiece {
  readonly part?: DatePart;
  readonly text: string;
}

const WORDS: readonly DatePart[] = ['monthName', 'weekday', 'half', 'offset'];
const SHORTHANDS: Readonly<Record<string, string>> = { '%F': '%Y-%m-%d', '%T': '%H:%M:%S' };
const DAY_PARTS: readonly (DatePart | undefined)[] = ['year', 'month', 'day'];

/** A format's pieces. Letters or codes that name no part are marked as unknown. */
function splitDateFormat(format: string): (DatePiece & { readonly isUnknown?: boolean })[] {
  checkLimit('dateFormat', format.length, 'Give a format such as "yyyy-MM-dd".');
  const isStrftime = format.includes('%');
  const tokens = isStrftime
    ? format.replace(/%./g, (code) => SHORTHANDS[code] ?? code).match(/%-?.?|./gsu)
    : format.match(/'[^']*'|([a-zA-Z])\1*|./gsu);
  return (tokens ?? []).map((text) => {
    if (text === '%%' || text === "''") return { text: text[0] };
    if (/^'.*'$/s.test(text)) return { text: text.slice(1, -1) };
    if (!(isStrftime ? /^%/ : /^(?!T$)[a-zA-Z]/).test(text)) return { text };
    const parts = Object.keys(DATE_PARTS) as DatePart[];
    const part = parts.find((name) => DATE_PARTS[name][0].test(text));
    return { text, part, isUnknown: !part };
  });
}

/** The pieces of a format that tells a whole time. `option` is the one that gave it. */
export function checkTimeFormat(option: string, format: string): DatePiece[] {
  const pieces = splitDateFormat(String(format));
  const refuse = (fix: string, fault = 'cannot be used'): never => {
    throw invalidOption(option, `The date format ${quote(format)} ${fault}`, fix);
  };
  const count = (...parts: DatePart[]): number =>
    pieces.filter(({ part }) => parts.includes(part!)).length;
  const lacking = 'lacks the year or the month';
  const unknown = pieces.find(({ isUnknown }) => isUnknown);
  if (unknown) {
    refuse(
      `${quote(unknown.text)} is not supported. Use yyyy, yy, MM, MMM, dd, EEE, HH, hh, a, mm, ss, SSS, XXX and 'text', or their strftime forms.`,
    );
  }
  if (count('month', 'monthName') !== 1)
    refuse('It needs one month: MM is months, and mm minutes.', lacking);
  if (count('year', 'shortYear') !== 1) refuse('It needs one year, such as yyyy.', lacking);
  if (count('clockHour') > count('half')) {
    refuse('Use HH for hours from 0 to 23, or hh together with a, for AM and PM.');
  }
  if (count('hour', 'clockHour') > 1 || pieces.some(({ part }) => part && count(part) > 1)) {
    refuse('Give each part of the time once.');
  }
  return pieces;
}

/** A pattern for a time in a format, with one group for each of its parts. */
export function datePattern(pieces: readonly DatePiece[]): string {
  const isNumber = (piece?: DatePiece): boolean => !!piece?.part && !WORDS.includes(piece.part);
  const patterns = pieces.map(({ part, text }, index) => {
    if (!part) return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    // Where digits run together, as in 20240131, only their number tells the parts apart.
    const isPacked =
      text.length > 1 && (isNumber(pieces[index - 1]) || isNumber(pieces[index + 1]));
    return isPacked ? DATE_PARTS[part][1].replace('0?', '0') : DATE_PARTS[part][1];
  });
  return patterns.join('').replace(/ +/g, ' +');
}

/** The pieces of a format for days, in which all is text but `%Y`, `%m` and `%d`. */
export function dayPieces(format: string): DatePiece[] {
  const pieces = format.includes('%') ? splitDateFormat(format) : [{ text: format }];
  const other = pieces.find(({ text }) => /^%(?![Ymd]$)/.test(text));
  if (!other) return pieces;
  const problem = `The format ${quote(format)} has the code ${quote(other.text)}`;
  throw new FeatureloomError('INVALID_OPTION', problem, { fix: 'Use only %Y, %m and %d.' });
}

/** 0, 1 or 2 for each year, month or day among the pieces. */
export function dayPositions(pieces: readonly DatePiece[]): number[] {
  return pieces.flatMap(({ part }) => (part ? DAY_PARTS.indexOf(part) : []));
}

export function writeDay(day: number, format: string): string {
  const digits = formatDay(day).split('-');
  return dayPieces(format)
    .map(({ part, text }) => digits[DAY_PARTS.indexOf(part)] ?? text)
    .join('');
}

/** Where a day in a format has its year, month and day, and how long it is. */
export function dayLayout(format: string): {
  fields: [start: number, width: number][];
  length: number;
} {
  const pieces = dayPieces(format);
  if (dayPositions(pieces).sort().join() !== '0,1,2') {
    throw new FeatureloomError('INVALID_OPTION', `${quote(format)} is not a format of dates`, {
      fix: 'Use each of %Y, %m and %d once, as in "%Y%m%d".',
    });
  }
  const fields: [number, number][] = [];
  let length = 0;
  for (const { part, text } of pieces) {
    const width = part === 'year' ? 4 : text.length;
    if (part) fields[DAY_PARTS.indexOf(part)] = [length, width];
    length += width;
  }
  return { fields, length };
}
