import { schemaOf } from '@featureloom/engine';
import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { ColumnTransformer, transform } from '../src/index.js';
import type { ColumnOperation } from '../src/index.js';
import { collectWarnings, expectClose, pandas, readFixture, saved, valuesOf } from './tables.js';

const spark = readFixture('spark.json');

const on = (operation: object) => [{ of: 'x', ...operation }] as ColumnOperation[];
const run = (operation: object, x: unknown[], options = {}) =>
  valuesOf(transform(table({ x }), on(operation), options), 'x');

function score(operation: object, training: unknown[], x: unknown[]) {
  const estimator = new ColumnTransformer({ operations: on(operation) });
  return estimator.restore(saved(estimator.fit(table({ x: training })))).transform(table({ x }));
}

describe('numbers', () => {
  it('scores a constant column 0, also at scoring', () => {
    expect(run({ op: 'zScore' }, [0.1, 0.1, 0.1, null])).toEqual([0, 0, 0, null]);
    expect(valuesOf(score({ op: 'zScore' }, [5], [9]), 'x')).toEqual([0]);
  });

  it('learns from finite values', () => {
    expect(run({ op: 'zScore' }, [1, 2, 3, Infinity])).toEqual([-1, 0, 1, Infinity]);
    expect(run({ op: 'bin', bins: 2 }, [0, 4, -Infinity, Infinity])).toEqual([0, 1, 0, 1]);
  });

  it('gives null outside a domain', () => {
    expect(run({ op: 'log' }, [0, -1, 1])).toEqual([null, null, 0]);
    expect(run({ op: 'reciprocal' }, [0, -4])).toEqual([null, -0.25]);
    expect(run({ op: 'boxCox', lambda: 0 }, [0, Math.E])).toEqual([null, 1]);
    expect(valuesOf(score({ op: 'boxCox' }, [1, 2, 9], [-1, 1]), 'x')).toEqual([null, 0]);
  });

  it.each(Object.keys(pandas.lambdas))("finds SciPy's lambda for %s", (name) => {
    const { values, lambda } = pandas.lambdas[name];
    const model = new ColumnTransformer({ operations: on({ op: 'boxCox' }) }).fit(
      table({ x: values }),
    );
    expectClose([saved(model).learned[0].lambda], [lambda], 1e-6);
  });

  it('names the column and the value that Box-Cox cannot fit', () => {
    expect(() => run({ op: 'boxCox' }, [3, -2.5, 1])).toThrow('but "x" has -2.5');
    expect(() => run({ op: 'boxCox' }, [3, 0])).toThrow('but "x" has 0');
    expect(run({ op: 'boxCox' }, [3, 3]).map((value) => Math.round(value as number))).toEqual([
      2, 2,
    ]);
  });

  it('warns where Box-Cox would make all values one', () => {
    const { messages, options } = collectWarnings();
    run({ op: 'boxCox' }, [2000, 2001, 2001, 2002, 2003, 2030], options);
    expect(messages).toEqual([expect.stringContaining('nearly equal')]);
  });

  it('closes bins on the left and leaves the outer ones open', () => {
    const x = [-99, 0, 9.9, 10, 99, null];
    expect(run({ op: 'bin', edges: [0, 10] }, x)).toEqual([0, 1, 1, 2, 2, null]);
    expect(valuesOf(score({ op: 'bin', bins: 2 }, [0, 20], x), 'x')).toEqual([0, 0, 0, 1, 1, null]);
  });

  it('merges tied edges, and says so', () => {
    const { messages, options } = collectWarnings();
    const operation = { op: 'bin', bins: 4, strategy: 'quantile' };
    expect(run(operation, [0, 0, 0, 5, 9], options)).toEqual([0, 0, 0, 1, 1]);
    expect(messages).toEqual(['"x" has too few distinct values for 4 bins, and gets 2.']);
  });
});

describe('encoders', () => {
  it('indexes by frequency, then by value, and gives unseen values the next index', () => {
    const result = score(
      { op: 'index' },
      ['c', 'b', 'z', 'z', null, null, null],
      ['z', 'b', 'c', 'new', null],
    );
    expect(valuesOf(result, 'x')).toEqual([0, 1, 2, 3, null]);
    expect(run({ op: 'index' }, [10, 9])).toEqual([1, 0]);
    expect(run({ op: 'index' }, [2n ** 53n + 1n, 2n ** 53n])).toEqual([1, 0]);
  });

  it('scores the columns that training gave', () => {
    expect(score({ op: 'oneHot' }, ['B', 'A', null], ['A', 'C', null]).objects()).toEqual([
      { x: 'A', x_A: 1, x_B: 0 },
      { x: 'C', x_A: 0, x_B: 0 },
      { x: null, x_A: 0, x_B: 0 },
    ]);
    expect(score({ op: 'oneHot' }, ['A'], [null]).objects()).toEqual([{ x: null, x_A: 0 }]);
  });

  it('keeps names apart, whatever the row order', () => {
    const x = ['null', 'a b', 'a_b', 'A', 'a', '€', '$'];
    const names = (values: string[]) =>
      transform(table({ x: values }), on({ op: 'oneHot', keep: false })).columnNames();
    expect(new Set(names(x).map((name) => name.toLowerCase())).size).toBe(7);
    expect(names(x.toReversed())).toEqual(names(x));
  });

  it('matches codes that a scoring file gives as integers, and refuses other changes of type', () => {
    expect(valuesOf(score({ op: 'index' }, ['7', 'A'], [7n]), 'x')).toEqual([0]);
    expect(() => score({ op: 'oneHot' }, [1], ['1'])).toThrow('is string, but was float');
  });

  it('neither overwrites a column nor makes too many', () => {
    expect(() => transform(table({ x: ['a'], x_a: [5] }), on({ op: 'oneHot' }))).toThrow('"x_a"');
    const ids = Array.from({ length: 10_001 }, (_, id) => id);
    expect(() => run({ op: 'oneHot' }, ids)).toThrow(
      '10,001 values of "x" to learn, and the limit is 10,000',
    );
  });
});

describe('text', () => {
  it('takes delimiters as plain text', () => {
    expect(run({ op: 'split', delimiter: '.' }, ['a..b.', '', null])).toEqual([
      ['a', '', 'b', ''],
      [''],
      null,
    ]);
    const pieces = transform(
      table({ x: ['a|b|c', 'd'] }),
      on({ op: 'split', delimiter: '|', as: ['x', 'y'] }),
    );
    expect(pieces.objects()).toEqual([
      { x: 'a', y: 'b' },
      { x: 'd', y: null },
    ]);
  });

  it('joins the values that are not null', () => {
    const result = transform(table({ a: ['p', null], b: [1.5, 2] }), [
      { op: 'concat', of: ['a', 'b'] },
    ]);
    expect(valuesOf(result, 'a_b')).toEqual(['p_1.5', '2']);
  });

  it("gives Spark's tokens and indices", () => {
    const result = transform(
      table({ text: spark.texts.map(({ text }: { text: string }) => text) }),
      [
        { op: 'tokenize', of: 'text', as: 'tokens' },
        { op: 'hashingTF', of: 'tokens', as: 'wide' },
        { op: 'hashingTF', of: 'tokens', as: 'narrow', numFeatures: 10 },
        { op: 'hashingTF', of: 'tokens', as: 'binary', numFeatures: 10, binary: true },
      ],
    );
    expect(result.objects()).toEqual(spark.texts);
  });

  it('asks for tokens before hashing', () => {
    expect(() => run({ op: 'hashingTF' }, ['a b'])).toThrow('Tokenize or split it first');
  });
});

describe('times', () => {
  it.each<{ text: string; format: string; iso: string }>(spark.times)(
    'reads $text as Spark does',
    ({ text, format, iso }) => {
      const options = { timeZone: 'America/New_York' };
      expect(run({ op: 'timeToIso', format }, [text, null], options)).toEqual([iso, null]);
    },
  );

  it.each([
    ['%d/%m/%y %I:%M %p', '31/01/75 02:30 PM', '1975-01-31T14:30:00Z'],
    ['%a, %d %b %Y %T %z', 'Wed, 31 Jan 2024 14:30:00 +0100', '2024-01-31T13:30:00Z'],
    ['%F 100%% %S.%f', '2024-01-31 100% 07.000250', '2024-01-31T00:00:07.000250Z'],
    ['yyyyMMdd', 20240131, '2024-01-31T00:00:00Z'],
    ['dd/MM/yyyy', new Date(0), '1970-01-01T00:00:00Z'],
  ])('reads the format %s', (format, value, iso) => {
    expect(run({ op: 'timeToIso', format }, [value])).toEqual([iso]);
  });

  it('warns once of text that does not fit', () => {
    const { messages, options } = collectWarnings();
    const x = ['30/02/2024', 'soon', '1/2/2024', null];
    expect(run({ op: 'timeToIso', format: 'dd/MM/yyyy' }, x, options)).toEqual([
      null,
      null,
      '2024-02-01T00:00:00Z',
      null,
    ]);
    expect(messages).toEqual([
      expect.stringContaining('2 of the values of "x", such as "30/02/2024"'),
    ]);
  });

  it.each([
    ['yyyy-mm-dd', 'MM is months'],
    ['yyyy-MM-dd hh:mm', 'Use HH'],
    ['dd/MM', 'one year'],
    ['yyyy-MM-ww', '"ww" is not supported'],
  ])('refuses the format %s', (format, fix) => {
    expect(() => run({ op: 'timeToIso', format }, [])).toThrow(fix);
  });

  it.each([
    [undefined, -1.5, '1969-12-31T23:59:58.500000Z'],
    ['seconds', '1706711400', '2024-01-31T14:30:00Z'],
    ['ms', 1706711400123, '2024-01-31T14:30:00.123000Z'],
    ['us', 1706711400123456n, '2024-01-31T14:30:00.123456Z'],
    ['ns', 1706711400123456999n, '2024-01-31T14:30:00.123456Z'],
  ])('reads epoch numbers in %s', (unit, value, iso) => {
    expect(run({ op: 'epochToIso', unit }, [value, null])).toEqual([iso, null]);
  });

  it('warns of milliseconds that are read as seconds', () => {
    const { messages, options } = collectWarnings();
    expect(run({ op: 'epochToIso' }, [1706711400123], options)).toEqual([null]);
    expect(messages).toEqual([expect.stringContaining('Check "unit"')]);
  });
});

describe('the list of operations', () => {
  it('learns each from the result of those before it', () => {
    const operations = [
      ...on({ op: 'log', as: 'y', keep: false }),
      ...on({ op: 'zScore', of: ' Y' }),
    ];
    const result = transform(table({ x: [1, 10, 100] }), operations);
    expect(result.columnNames()).toEqual(['y']);
    expectClose(valuesOf(result, 'y'), [-1, 0, 1]);
  });

  it.each([
    [{ op: 'zScore' }, 'float'],
    [{ op: 'boxCox' }, 'float'],
    [{ op: 'bin', bins: 1 }, 'integer'],
    [{ op: 'index' }, 'integer'],
    [{ op: 'tokenize' }, 'list'],
    [{ op: 'hashingTF' }, 'vector'],
    [{ op: 'timeToIso', format: 'MM/yyyy' }, 'string'],
    [{ op: 'epochToIso' }, 'string'],
  ])('gives %o its type with no values', (operation, type) => {
    for (const x of [[], [null]]) {
      const result = transform(table({ x }), on(operation));
      expect([schemaOf(result), valuesOf(result, 'x')]).toEqual([[{ name: 'x', type }], x]);
    }
  });

  it.each([
    [{ op: 'zscore' }, 'Did you mean "zScore"?'],
    [{ op: 'log', of: 'y' }, 'Unknown column "y" in log of "y"'],
    [{ op: 'log', of: 'name' }, 'log needs a number, but "name" is text'],
    [{ op: 'log', lambda: 1 }, 'Unknown option "lambda"'],
    [{ op: 'bin' }, '"bins" is missing'],
    [{ op: 'bin', edges: [2, 1] }, '"edges" is [2, 1]'],
    [{ op: 'bin', edges: [1], bins: 2 }, '"bins" has no meaning'],
    [{ op: 'split', delimiter: '' }, '"delimiter" is ""'],
    [{ op: 'epochToIso', unit: 'days' }, 'Unknown unit "days"'],
  ])('refuses %o', (operation, message) => {
    expect(() => transform(table({ x: [1], name: ['a'] }), on(operation))).toThrow(message);
  });
});
