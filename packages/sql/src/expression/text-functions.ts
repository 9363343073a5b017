import type { FunctionName } from '@featureloom/core/internal';
import { isPresent, onlyWhere, when } from '../clauses.js';
import type { FunctionWriter, Sql } from '../dialect.js';
import { asInteger, constantAt } from './literal.js';
import { infix, named } from './logic-functions.js';

const LONGEST = 2 ** 30;

/** A length or position as the 32-bit number, at least 0, that text functions take. */
function count(value: Sql): Sql {
  if (/^\d{1,9}$/.test(value)) return value;
  const bounded = `CAST(least(greatest(${value}, 0), ${LONGEST}) AS INT)`;
  return when(isPresent(value), bounded);
}

/** A negative start counts from the end, and 0 is 1. */
const substring: FunctionWriter = ([text, start, length], { call, share }) => {
  if (Number(constantAt(call, 1)) > 0) {
    return `substring(${[text, count(start), ...(length ? [count(length)] : [])].join(', ')})`;
  }
  const skipped = share(
    `CASE WHEN ${start} < 0 THEN length(${text}) + ${start} WHEN ${start} > 0 THEN ${start} - 1 ELSE ${start} END`,
  );
  const kept = length ? `left(${text}, ${count(`(${skipped} + ${length})`)})` : text;
  return `substring(${kept}, ${count(skipped)} + 1)`;
};

function pad(name: string): FunctionWriter {
  return ([text, length, filler], { call }) => {
    const padded = `${name}(${text}, ${count(length)}, ${filler})`;
    if (constantAt(call, 2)) return padded;
    const cut = `left(${text}, ${count(length)})`;
    return `CASE WHEN ${filler} = '' THEN ${cut} WHEN ${filler} <> '' THEN ${padded} END`;
  };
}

const splitPart: FunctionWriter = ([text, delimiter, position]) => {
  const part = `split_part(${text}, ${delimiter}, CAST(${position} AS INT))`;
  const value =
    `CASE WHEN ${position} = 0 OR abs(${position}) > ${LONGEST} THEN '' ` +
    `WHEN ${delimiter} <> '' THEN ${part} WHEN abs(${position}) = 1 THEN ${text} ELSE '' END`;
  return onlyWhere([text, delimiter, position].map(isPresent), value);
};

/** A backslash is an ordinary character, which it is not by default in Spark. */
const like: FunctionWriter = ([text], { call, dialect }) => {
  const pattern = String(constantAt(call, 1));
  if (!pattern.includes('\\')) return `(${text} LIKE ${dialect.text(pattern)})`;
  return `(${text} LIKE ${dialect.text(pattern.replaceAll('!', '!!'))} ESCAPE '!')`;
};

export const TEXT_FUNCTIONS = {
  like,
  contains: named('contains'),
  starts_with: ([text, part]) => `(left(${text}, length(${part})) = ${part})`,
  ends_with: ([text, part]) => `(right(${text}, length(${part})) = ${part})`,
  lower: named('lower'),
  upper: named('upper'),
  trim: ([text]) => `trim(BOTH ' ' FROM ${text})`,
  ltrim: ([text]) => `trim(LEADING ' ' FROM ${text})`,
  rtrim: ([text]) => `trim(TRAILING ' ' FROM ${text})`,
  length: ([text]) => asInteger(`length(${text})`),
  instr: ([text, part]) => asInteger(`instr(${text}, ${part})`),
  substring,
  left: ([text, length]) => `left(${text}, ${count(length)})`,
  // Spark gives empty text for a null length.
  right: ([text, length]) => when(isPresent(length), `right(${text}, ${count(length)})`),
  lpad: pad('lpad'),
  rpad: pad('rpad'),
  replace: named('replace'),
  split_part: splitPart,
  concat: infix('||'),
  concat_ws: named('concat_ws'),
} satisfies Partial<Record<FunctionName, FunctionWriter>>;
