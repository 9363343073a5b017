import { readFileSync } from 'node:fs';
import { javaPattern, re2Pattern } from '@featureloom/core/internal';
import { table } from 'arquero';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compilePattern } from '../src/expression/pattern/compile-pattern.js';
import { derive } from '../src/index.js';

const java = JSON.parse(readFileSync(new URL('java-patterns.json', import.meta.url), 'utf8'));
const evaluate = (expression: string, x: unknown[]) => [
  ...(derive(table({ x }), { y: expression }).array('y') as unknown[]),
];

describe('patterns', () => {
  it.each(Object.entries<string>(java.found))('finds %s where Java does', (pattern, found) => {
    const flags = (source: string) =>
      java.texts.map((text: string) => Number(compilePattern(source).test(text))).join('');
    expect(flags(pattern)).toBe(found);
    // An empty lookahead changes nothing, but takes the pattern to the backtracking matcher.
    expect(flags(`(?=)${pattern}`)).toBe(found);
  });

  it('answers a regular pattern that would backtrack for ever', () => {
    const text = `${'a'.repeat(5000)}!`;
    expect(compilePattern('^(a+)+$').test(text)).toBe(false);
    expect(compilePattern('(.*a){20}b').test(text)).toBe(false);
    expect(compilePattern('(a?){40}a{40}').test('a'.repeat(40))).toBe(true);
  });

  it('stops a pattern with lookaround that would, and names it and the value', () => {
    expect(() => evaluate(`regexp_like(x, '^(?!b)(a+)+$')`, ['ok', `${'a'.repeat(60)}!`])).toThrow(
      /"\^\(\?!b\)\(a\+\)\+\$" backtracks too much on "a{60}!" in column "x"/,
    );
  });

  it('passes over long text with lookaround', () => {
    expect(compilePattern('^(?!.*b).*c').test(`${'a'.repeat(200_000)}c`)).toBe(true);
  });

  it.each([
    ['(a', 'is not closed'],
    ['a)', 'closes nothing'],
    ['[a', 'is not closed'],
    ['*a', 'repeats nothing'],
    ['[z-a]', 'runs backwards'],
    ['a{3,1}', 'runs backwards'],
    ['\\y', 'unsupported escape'],
    ['\\p{Nothing}', 'unknown class'],
    ['(?P<a>b)', 'unknown kind'],
    ['('.repeat(5000), 'nests more than 200'],
  ])('refuses %.12s', (pattern, fault) => {
    expect(() => compilePattern(pattern)).toThrow(fault);
  });

  it('ends in a result or one of our errors, whatever the pattern', () => {
    const symbols = fc.constantFrom(...'ab()[]{}?*+|^$\\-&,:<=!>12QEpxk'.split(''));
    const holds = fc.property(fc.string({ unit: symbols }), (pattern) => {
      try {
        expect(compilePattern(pattern).test('ab1')).toBeTypeOf('boolean');
      } catch (error) {
        expect((error as Error).name).toBe('FeatureloomError');
      }
    });
    fc.assert(holds, { seed: 1, numRuns: 3000 });
  });

  it('writes patterns for the other engines', () => {
    expect(re2Pattern('(?i)a[\\d-_]+')).toBe('[Aa][\\x2d0-9_]{1,}');
    expect(re2Pattern('a(?!b)')).toBeUndefined();
    expect(javaPattern('\\\\b\\Q\\b\\E')).toBe('(?u)\\\\b\\Q\\b\\E');
  });
});

describe('functions', () => {
  it.each(['(\\d{1,3})-(x)?', '(\\d+)-(x)?', '(\\d+)(?=-)-(x)?'])('extracts by %s', (pattern) => {
    const texts = ['a 12-x', '7-', 'none', null];
    expect(evaluate(`regexp_extract(x, '${pattern}', 1)`, texts)).toEqual(['12', '7', '', null]);
    expect(evaluate(`regexp_extract(x, '${pattern}', 2)`, texts)).toEqual(['x', '', '', null]);
  });

  it('makes timestamps within the years 1 to 9999', () => {
    expect(evaluate('timestamp_micros(x)', [1e6, 3e17, null])).toEqual([
      new Date(1000),
      null,
      null,
    ]);
  });

  it('refuses faulty constants before any row is read', () => {
    expect(() => evaluate(`regexp_extract(x, '(a)', 2)`, [])).toThrow('has no group 2');
    expect(() => evaluate(`split(x, '')`, [])).toThrow('delimiter');
    expect(() => evaluate('hashing_tf(tokenize(x), 0, false)', [])).toThrow('cannot have 0');
  });
});
