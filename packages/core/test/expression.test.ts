import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FeatureloomError, col, fn, lit, sql, when } from '../src/index.js';
import { parseExpression, printExpression, resolveExpression } from '../src/internal.js';

const schema = [
  { name: 'amount', type: 'float' },
  { name: 'units', type: 'integer' },
  { name: 'Unit name', type: 'string' },
  { name: 'day', type: 'date' },
  { name: 'at', type: 'timestamp' },
  { name: 'paid', type: 'boolean' },
];
const resolve = (source) => resolveExpression(parseExpression(source), schema);

describe('the builder and the parser give the same nodes', () => {
  test.each([
    ['amount + units * 2', col('amount').plus(col('units').times(2))],
    ['amount - units - 1', col('amount').minus(col('units')).minus(1)],
    ['(amount - 0.5) / units', col('amount').minus(0.5).dividedBy(col('units'))],
    ['paid or amount > 1 and not paid', col('paid').or(col('amount').gt(1).and(col('paid').not()))],
    ['units between 1 and 3', col('units').between(1, 3)],
    ['units NOT IN (1, -2)', col('units').isIn([1, -2]).not()],
    [`"Unit name" like 'it''s%'`, col('Unit name').like("it's%")],
    ['day is not null', col('day').isNotNull()],
    ['case when paid then amount else 0 end', when(col('paid'), col('amount'), 0)],
    ['cast(units as string)', col('units').cast('string')],
    [
      'ROUND(amount, 2) <> 9007199254740993',
      fn('round', col('amount'), 2).ne(lit(9007199254740993n)),
    ],
  ])('%s', (source, built) => {
    expect(sql(source).node).toEqual(built.node);
    expect(sql(String(built)).node).toEqual(built.node);
  });
});

describe('types follow from the expression', () => {
  test.each([
    ['units + 1', 'integer'],
    ['units / 1', 'float'],
    ['units + amount', 'float'],
    ['units + 2.0', 'float'],
    ['day + 1', 'date'],
    ['day - day', 'integer'],
    ['at - interval 3 hour', 'timestamp'],
    ['coalesce(day, at)', 'timestamp'],
    ["day < '2024-01-31'", 'boolean'],
    ['case when paid then null else units end', 'integer'],
    ['"unit  NAME " || units', 'string'],
  ])('%s is %s', (source, type) => {
    expect(resolve(source).type).toBe(type);
  });
});

describe('a fault names the value and the fix', () => {
  test.each([
    ['amout > 1', 'UNKNOWN_COLUMN', 'Unknown column "amout". Did you mean "amount"?'],
    ['"Unit name" + 1', 'TYPE_MISMATCH', '"Unit name" is text'],
    ["units = '1'", 'TYPE_MISMATCH', 'needs values of one type'],
    ["day > '2023-02-29'", 'INVALID_DATE', '"2023-02-29" is not a date'],
    ['rund(amount)', 'UNKNOWN_FUNCTION', 'Did you mean "round"?'],
    ['sum(amount)', 'UNKNOWN_FUNCTION', 'Aggregate with "agg"'],
    ['amount > 1 && paid', 'INVALID_EXPRESSION', 'at character 12'],
    ["'open", 'INVALID_EXPRESSION', 'Unclosed quote'],
    ['process.exit(1)', 'INVALID_EXPRESSION', 'Unexpected "."'],
    ['constructor(1)', 'UNKNOWN_FUNCTION', '"constructor"'],
    ['('.repeat(5000), 'LIMIT_EXCEEDED', 'levels of nesting'],
    [`paid${' between false and true'.repeat(60)}`, 'LIMIT_EXCEEDED', 'terms in an expression'],
  ])('case %#', (source, code, words) => {
    expect(() => resolve(source)).toThrow(
      expect.objectContaining({ code, message: expect.stringContaining(words) }),
    );
  });
});

const WORDS = [
  ...`amount units day at paid 1 0 2.5 1e999 99999999999999999999 null true 'a' '2024-01-31' ''`.split(
    ' ',
  ),
  ...'+ - * / % || = < >= ( ) ( ) , :: and or not is in like ilike between case when then else end'.split(
    ' ',
  ),
  ...'cast( as date integer interval month extract( from round( coalesce( date_trunc( substr( " -- __proto__'.split(
    ' ',
  ),
  '"Unit name"',
];

test('any text ends in an expression that prints and parses back, or in one of our errors', () => {
  const soup = fc
    .array(fc.constantFrom(...WORDS), { maxLength: 9 })
    .map((words) => words.join(' '));
  let resolved = 0;
  const property = fc.property(
    fc.oneof(soup, soup, soup, fc.string({ unit: 'binary' })),
    (source) => {
      let node;
      try {
        node = resolve(source);
      } catch (error) {
        if (error instanceof FeatureloomError) return;
        throw error;
      }
      resolved++;
      const printed = printExpression(parseExpression(source));
      expect(resolve(printed)).toEqual(node);
    },
  );
  fc.assert(property, { seed: 11, numRuns: 20_000 });
  expect(resolved).toBeGreaterThan(100);
});

test.each([
  '- ',
  'not ',
  'abs(',
  'case when ',
  '1 + ',
  "'a' || ",
  'cast(',
  '1 in (',
  "'",
  '"',
  '1e',
])(
  'many times %j end in an expression or in one of our errors, and not in a full stack',
  (piece) => {
    try {
      resolve(`${piece.repeat(20_001)}1`);
    } catch (error) {
      expect(error).toBeInstanceOf(FeatureloomError);
    }
  },
);
