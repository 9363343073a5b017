import { FeatureloomError, quote } from '@featureloom/core/internal';
import { SPACES, escapePattern } from './reading.js';

export type TimePart =
  'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'fraction' | 'half' | 'offset';

/** A pattern with one group for each of `parts`, in that order. A group may match nothing. */
export interface TimeForm {
  readonly pattern: string;
  readonly parts: readonly TimePart[];
}

const SPACE = `[${SPACES}]`;
export const MONTH_NAME =
  '(jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)';
export const MONTH = '(1[0-2]|0?[1-9])';
export const DAY = String.raw`([12]\d|3[01]|0?[1-9])`;
export const YEAR = String.raw`(\d{4})`;
export const SHORT_YEAR = String.raw`(\d\d)`;
const HOUR = String.raw`(2[0-3]|[01]?\d)`;
const HALF = String.raw`([ap])\.?m\.?`;
const OFFSET = String.raw`(z|utc|gmt|(?:utc|gmt)?[-+][01]\d(?::?[0-5]\d)?)`;
const WEEKDAY = '(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*';

/** The form of a date, followed or not by a time of day. */
export function withTimeOfDay({ pattern, parts }: TimeForm): TimeForm {
  const clock = String.raw`${HOUR}:([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?`;
  return {
    pattern: `${pattern}(?:(?:t|,?${SPACE}+)${clock}(?:${SPACE}?${HALF})?(?:${SPACE}?${OFFSET})?)?`,
    parts: [...parts, 'hour', 'minute', 'second', 'fraction', 'half', 'offset'],
  };
}

/** The letters of Unicode's date patterns, which Spark, Java and date-fns use. */
const TOKENS: readonly (readonly [token: RegExp, pattern: string, part?: TimePart])[] = [
  [/^(yyyy|YYYY|uuuu)$/, YEAR, 'year'],
  [/^(yy|YY)$/, SHORT_YEAR, 'year'],
  [/^MMMM?$/, MONTH_NAME, 'month'],
  [/^MM?$/, MONTH, 'month'],
  [/^(dd?|DD)$/, DAY, 'day'],
  [/^(HH?|hh?)$/, HOUR, 'hour'],
  [/^mm?$/, String.raw`([0-5]?\d)`, 'minute'],
  [/^ss?$/, String.raw`([0-5]?\d)`, 'second'],
  [/^S+$/, String.raw`(\d{1,9})`, 'fraction'],
  [/^a$/, HALF, 'half'],
  [/^(X+|x+|Z+)$/, OFFSET, 'offset'],
  [/^E+$/, WEEKDAY],
  [/^T$/, 't'],
];

export function parseDateFormat(format: string): TimeForm {
  const refuse = (fault: string): never => {
    throw new FeatureloomError('INVALID_OPTION', `The date format ${quote(format)} ${fault}`, {
      path: ['dateFormat'],
      fix: 'Write it with yyyy, MM and dd, and HH, mm and ss for a time, as in "dd/MM/yyyy".',
    });
  };
  const parts: TimePart[] = [];
  const tokens = String(format).match(/'[^']*'|([a-zA-Z])\1*|[^a-zA-Z]/g) ?? [];
  const pieces = tokens.map((token, index) => {
    if (!/^[a-z]/i.test(token)) return escapePattern(token.replace(/^'(.*)'$/, '$1'));
    const [, pattern, part] =
      TOKENS.find(([letters]) => letters.test(token)) ?? refuse(`has the unknown ${quote(token)}`);
    if (part && parts.includes(part)) refuse(`has the ${part} twice`);
    if (part) parts.push(part);
    // Without a separator beside it, a number must have all of its digits.
    const isPacked = [tokens[index - 1], tokens[index + 1]].some((next) =>
      /^[a-z]/i.test(next ?? ''),
    );
    return isPacked && token.length === 2 ? pattern.replace(/(0|\])\?/, '$1') : pattern;
  });
  if (!parts.includes('year') || !parts.includes('month')) refuse('lacks the year or the month');
  if (tokens.some((token) => token[0] === 'h') && !parts.includes('half')) {
    refuse('has 12-hour times but no "a" for AM and PM');
  }
  return { pattern: pieces.join(''), parts };
}
