import { FeatureloomError, parsePattern, quote, re2Pattern } from '@featureloom/core/internal';
import { RE2JS } from 're2js';
import { Backtracker } from './backtracker.js';
import { extentOf } from './extent.js';

export interface CompiledPattern {
  /** Whether the pattern is found anywhere in the text. */
  readonly test: (text: string) => boolean;
  /** A group of the first match, or empty text. */
  readonly extract: (text: string, group: number) => string;
}

/** A native RegExp is the fastest by far, and is safe where it has this few ways to go wrong. */
const MOST_NATIVE_PATHS = 10_000;

/** Compiles a pattern in Java's syntax. No text makes it hang. */
export function compilePattern(source: string): CompiledPattern {
  const { root } = parsePattern(source);
  const regular = re2Pattern(source);
  if (regular === undefined) return bounded(source, new Backtracker(root));
  if (extentOf(root).paths <= MOST_NATIVE_PATHS) {
    const native = new RegExp(regular, 'u');
    return {
      test: (text) => native.test(text),
      extract: (text, group) => native.exec(text)?.[group] ?? '',
    };
  }
  const linear = compileLinear(source, regular);
  return {
    test: (text) => linear.test(text),
    extract(text, group) {
      const matcher = linear.matcher(text);
      return matcher.find() ? (matcher.group(group) ?? '') : '';
    },
  };
}

function compileLinear(source: string, regular: string): RE2JS {
  try {
    return RE2JS.compile(regular);
  } catch (cause) {
    throw new FeatureloomError('LIMIT_EXCEEDED', `The pattern ${quote(source)} is too large`, {
      fix: 'Split it into several.',
      cause,
    });
  }
}

function bounded(source: string, backtracker: Backtracker): CompiledPattern {
  const search = (text: string): readonly (string | undefined)[] | null => {
    try {
      return backtracker.search(text);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      const problem = `The pattern ${quote(source)} backtracks too much on ${quote(text)}`;
      throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
        fix: 'Remove nested repeats such as (a+)+, or write it without lookaround, backreferences and possessive repeats.',
      });
    }
  };
  return {
    test: (text) => search(text) !== null,
    extract: (text, group) => search(text)?.[group] ?? '',
  };
}
