import { DATE_PARTS, checkTimeFormat, datePattern } from '@featureloom/core/internal';
import type { DatePart, DatePiece } from '@featureloom/core/internal';
import { SPACES } from './reading.js';

/** A pattern with one group for each of `parts`, in that order. A group may match nothing. */
export interface TimeForm {
  readonly pattern: string;
  readonly parts: readonly DatePart[];
}

/** The parts whose digits or letters say how they are written. */
const READ_AS: Partial<Record<DatePart, DatePart>> = { shortYear: 'year', monthName: 'month' };

/** The form of a date, followed or not by a time of day. */
export function withTimeOfDay({ pattern, parts }: TimeForm): TimeForm {
  const [space, { hour, half, offset }] = [`[${SPACES}]`, DATE_PARTS];
  const clock = String.raw`${hour[1]}:([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?`;
  return {
    pattern: `${pattern}(?:(?:t|,?${space}+)${clock}(?:${space}?${half[1]})?(?:${space}?${offset[1]})?)?`,
    parts: [...parts, 'hour', 'minute', 'second', 'fraction', 'half', 'offset'],
  };
}

/** The form that the option `dateFormat` names. Before PM, files also have hours such as 13. */
export function formOfFormat(format: string): TimeForm {
  const pieces = checkTimeFormat('dateFormat', format).map((piece): DatePiece =>
    piece.part === 'clockHour' ? { ...piece, part: 'hour' } : piece,
  );
  const parts = pieces.flatMap(({ part }) => (part ? (READ_AS[part] ?? part) : []));
  return { pattern: datePattern(pieces), parts };
}
