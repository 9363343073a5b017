import { complement, intersection, union, withOtherCases } from './character-set.js';
import type { CharacterSet } from './character-set.js';
import { namedSet } from './named-sets.js';
import type { PatternReader } from './pattern-reader.js';

const CONTROL_ESCAPES: Readonly<Record<string, number>> = {
  t: 9,
  n: 10,
  f: 12,
  r: 13,
  a: 7,
  e: 27,
};
const DEEPEST_CLASS = 100;

/** Reads whatever matches one character: a literal, an escape or a class in brackets. */
export function readSet(reader: PatternReader, depth = 0): CharacterSet {
  if (reader.take(/\[/y)) return readClass(reader, depth + 1);
  const named = readNamedSet(reader);
  if (named) return named;
  const first = readCharacter(reader);
  const last = depth > 0 && reader.take(/-(?![\][])/y) ? readCharacter(reader) : first;
  if (last < first) reader.fail('has a range that runs backwards');
  return inCase(reader, [[first, last]]);
}

function inCase(reader: PatternReader, set: CharacterSet): CharacterSet {
  return reader.flags.has('i') ? withOtherCases(set) : set;
}

function readClass(reader: PatternReader, depth: number): CharacterSet {
  if (depth > DEEPEST_CLASS)
    reader.fail(`nests more than ${DEEPEST_CLASS} classes`, 'Simplify it.');
  const isNegated = reader.take(/\^/y);
  const operands: CharacterSet[][] = [[]];
  // A bracket that comes first is a member, not the end.
  do {
    reader.skipComments();
    if (reader.take(/&&/y)) operands.push([]);
    else operands.at(-1)!.push(readSet(reader, depth));
    reader.skipComments();
    if (reader.sees(/$/y)) reader.fail('has a "[" that is not closed');
  } while (!reader.take(/\]/y));
  const sets = operands.filter((members) => members.length > 0).map((members) => union(...members));
  const set = sets.reduce(intersection, complement([]));
  return isNegated ? complement(set) : set;
}

function readNamedSet(reader: PatternReader): CharacterSet | undefined {
  const match = reader.take(/\\([dswhv])|\\(p)(?:\{([^}]*)\}|(\w))/iy);
  if (!match) return undefined;
  const [written, shorthand, property, longName, letter] = match;
  const set = namedSet(shorthand?.toLowerCase() ?? longName ?? letter, reader.flags.has('U'));
  if (!set) reader.fail(`has the unknown class ${written}`, 'List its characters in brackets.');
  const isOneCase = /^(Is|java)?(Lower|Upper|L[ul]$)/.test(longName ?? '');
  const cased = isOneCase ? inCase(reader, set) : set;
  return /[A-Z]/.test(shorthand ?? property) ? complement(cased) : cased;
}

function readCharacter(reader: PatternReader): number {
  const pair = reader.take(/\\u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y);
  if (pair)
    return String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)).codePointAt(0)!;
  const hex = reader.take(
    /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|x\{((?:10|[\da-fA-F])?[\da-fA-F]{1,4})\})/y,
  );
  if (hex) return parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
  const octal = reader.take(/\\0([0-3][0-7]{2}|[0-7]{1,2})/y);
  if (octal) return parseInt(octal[1], 8);
  const control = reader.take(/\\(?:([tnfrae])|c(.))/y);
  if (control) return control[1] ? CONTROL_ESCAPES[control[1]] : control[2].charCodeAt(0) ^ 64;
  const plain = reader.take(/\\([^a-zA-Z\d])|([^\\])/uy);
  if (plain) return (plain[1] ?? plain[2]).codePointAt(0)!;
  const escape = reader.take(/\\./y);
  return reader.fail(escape ? `has the unsupported escape ${escape[0]}` : 'ends too soon');
}
