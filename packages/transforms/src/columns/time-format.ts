import { quote } from '@featureloom/core/internal';
import { optionFault } from '../options.js';

export const MONTHS =
  'january february march april may june july august september october november december';
const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday';

const namesPattern = (names: string): string =>
  names.replace(/(\w{3})(\w*) ?/g, '|$1(?:$2)?').slice(1);

/** In these patterns, `0?` is a leading zero that may be left out. */
const PARTS = {
  year: '\\d{4}',
  /** 2000 to 2099, as in Spark. */
  sparkYear: '\\d\\d',
  /** 1969 to 2068, as in strftime. */
  posixYear: '\\d\\d',
  month: '1[0-2]|0?[1-9]',
  monthName: namesPattern(MONTHS),
  day: '3[01]|[12]\\d|0?[1-9]',
  weekday: namesPattern(WEEKDAYS),
  hour: '2[0-3]|1\\d|0?\\d',
  clockHour: '1[0-2]|0?[1-9]',
  halfOfDay: '[ap]m',
  minute: '[1-5]\\d|0?\\d',
  second: '[1-5]\\d|0?\\d',
  fraction: '\\d{1,9}',
  offset: 'Z|UTC|[-+][01]\\d(?::?[0-5]\\d)?',
} as const;

export type TimePart = keyof typeof PARTS;

const TOKENS: readonly (readonly [RegExp, TimePart])[] = [
  [/^(yyyy|uuuu|YYYY|y|%Y)$/, 'year'],
  [/^(yy|uu|YY)$/, 'sparkYear'],
  [/^%y$/, 'posixYear'],
  [/^(MM?|%-?m)$/, 'month'],
  [/^(MMMM?|%[bB])$/, 'monthName'],
  [/^(dd?|DD|%-?d|%e)$/, 'day'],
  [/^(E{1,4}|%[aA])$/, 'weekday'],
  [/^(HH?|%-?H)$/, 'hour'],
  [/^(hh?|%-?I)$/, 'clockHour'],
  [/^(a|%p)$/, 'halfOfDay'],
  [/^(mm?|%M)$/, 'minute'],
  [/^(ss?|%S)$/, 'second'],
  [/^(S{1,9}|%f)$/, 'fraction'],
  [/^([XxZ]{1,3}|%z)$/, 'offset'],
];

const TEXT_PARTS: readonly TimePart[] = ['monthName', 'weekday', 'halfOfDay', 'offset'];

type Piece = TimePart | { readonly text: string };

/** A pattern that matches a whole time, with one group for each part, in this order. */
export interface TimeFormat {
  readonly pattern: string;
  readonly parts: readonly TimePart[];
}

/** Reads a format written as for Spark and Java, or, if it has a `%`, as for strftime. */
export function parseTimeFormat(format: string): TimeFormat {
  const pieces = format.includes('%') ? strftimePieces(format) : javaPieces(format);
  const parts = pieces.filter((piece) => typeof piece === 'string');
  checkParts(format, parts);
  const isNumber = (piece?: Piece): boolean =>
    typeof piece === 'string' && !TEXT_PARTS.includes(piece);
  const patterns = pieces.map((piece, index) => {
    if (typeof piece !== 'string') return piece.text.replace(/[^\w ]/gu, '\\$&').replace(' ', ' +');
    // Where digits run together, as in 20240131, only their number tells the parts apart.
    const isPacked = isNumber(pieces[index - 1]) || isNumber(pieces[index + 1]);
    return `(${isPacked ? PARTS[piece].replace('0?', '0') : PARTS[piece]})`;
  });
  return { pattern: `(?i)^${patterns.join('')}\\z`, parts };
}

function strftimePieces(format: string): Piece[] {
  const shorthands: Readonly<Record<string, string>> = { '%F': '%Y-%m-%d', '%T': '%H:%M:%S' };
  const expanded = format.replace(/%./g, (token) => shorthands[token] ?? token);
  return (expanded.match(/%-?.?| +|./gsu) ?? []).map((token) => {
    if (token === '%%' || !token.startsWith('%')) return { text: [...token][0] };
    return partOf(format, token);
  });
}

function javaPieces(format: string): Piece[] {
  return (format.match(/'[^']*'|([a-zA-Z])\1*|./gsu) ?? []).map((token) => {
    if (token === "''") return { text: "'" };
    if (token.length > 1 && token.startsWith("'")) return { text: token.slice(1, -1) };
    return /^[a-zA-Z'[\]]/.test(token) && token !== 'T' ? partOf(format, token) : { text: token };
  });
}

function partOf(format: string, token: string): TimePart {
  const part = TOKENS.find(([spelling]) => spelling.test(token))?.[1];
  if (part) return part;
  const fix = `${quote(token)} is not supported. Use yyyy, yy, MM, MMM, dd, EEE, HH, hh, a, mm, ss, SSS, XXX and 'text', or their strftime forms.`;
  throw optionFault('format', format, fix);
}

function checkParts(format: string, parts: readonly TimePart[]): void {
  const count = (...wanted: TimePart[]): number =>
    parts.filter((part) => wanted.includes(part)).length;
  const refuse = (fix: string): never => {
    throw optionFault('format', format, fix);
  };
  if (count('month', 'monthName') !== 1)
    refuse('It needs one month: MM is months, and mm minutes.');
  if (count('year', 'sparkYear', 'posixYear') !== 1) refuse('It needs one year, such as yyyy.');
  if (count('clockHour') !== count('halfOfDay')) {
    refuse('Use HH for hours from 0 to 23, or hh together with a, for AM and PM.');
  }
  if (new Set(parts).size < parts.length || count('hour', 'clockHour') > 1) {
    refuse('Give each part of the time once.');
  }
}
