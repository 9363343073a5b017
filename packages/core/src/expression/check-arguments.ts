import { FeatureloomError, checkChoice, quote } from '../errors.js';
import { parsePattern } from '../pattern/parse-pattern.js';
import type { Value } from '../schema.js';
import { describeType } from './convert.js';
import { TRUNCATION_UNITS, type FunctionName } from './functions.js';
import type { TypedExpression } from './nodes.js';

const LARGEST_VECTOR = 2 ** 31 - 1;

/** Checks what a signature cannot say, so that no engine meets a faulty constant. */
export function checkArguments(name: FunctionName, args: readonly TypedExpression[]): void {
  const constant = (position: number): Value => {
    const argument = args[position];
    return argument.kind === 'literal' ? argument.value : null;
  };
  if (name === 'date_trunc') checkChoice('unit', constant(0), TRUNCATION_UNITS);
  if (name === 'regexp_like') parsePattern(String(constant(1)));
  if (name === 'regexp_extract') checkGroup(String(constant(1)), Number(constant(2)));
  if (name === 'hashing_tf') checkHashing(args[0], Number(constant(1)));
  if (name === 'split' && constant(1) === '') {
    throw new FeatureloomError('INVALID_EXPRESSION', 'The delimiter to split at is empty', {
      fix: 'Give one character or more.',
    });
  }
}

function checkGroup(pattern: string, group: number): void {
  const { groupCount } = parsePattern(pattern);
  if (group >= 0 && group <= groupCount) return;
  const problem = `The pattern ${quote(pattern)} has no group ${group}`;
  throw new FeatureloomError('INVALID_EXPRESSION', problem, {
    fix: `Give a number from 0, the whole match, to ${groupCount}.`,
  });
}

function checkHashing(terms: TypedExpression, size: number): void {
  if (terms.type !== 'list' && terms.type !== 'unknown') {
    const problem = `Hashing needs a list of terms, but ${describeType(terms)}`;
    throw new FeatureloomError('TYPE_MISMATCH', problem, { fix: 'Tokenize or split it first.' });
  }
  if (size >= 1 && size <= LARGEST_VECTOR) return;
  throw new FeatureloomError('INVALID_OPTION', `A vector cannot have ${size} features`, {
    fix: `Give a whole number from 1 to ${LARGEST_VECTOR}.`,
  });
}
