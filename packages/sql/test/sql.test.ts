// What the SQL computes is tested by running it, in tools/conformance.
import { aggregateNode, parseExpression, parseWindow, scanNode } from '@featureloom/core/internal';
import { autocorrelationNode } from '@featureloom/timeseries/internal';
import { toRelation } from '@featureloom/engine/internal';
import { table } from 'arquero';
import { expect, test } from 'vitest';
import { explainFault, raise } from '../src/faults.js';
import { duckdbDialect, sparkDialect, toSql } from '../src/internal.js';
import { wholeGroups } from '../src/run/batches.js';

const sales = scanNode('sales', [
  { name: 'at', type: 'timestamp' },
  { name: 'shop', type: 'integer' },
  { name: 'amount', type: 'float' },
  { name: 'unread', type: 'string' },
]);

function snapshotOf(shopCount: number) {
  const measures = Array.from({ length: shopCount }, (_, value) =>
    (['sum', 'mean', 'count'] as const).flatMap((agg) =>
      ['7d', '1m'].map((window) => ({
        name: `${agg}_${window}_${value}`,
        aggregation: { agg, of: parseExpression('amount') },
        window: parseWindow(window).window,
        categories: [{ column: 'shop', value }],
      })),
    ),
  ).flat();
  const root = aggregateNode(sales, { time: 'at', snapshot: '2024-06-30', measures });
  return { root, timeZone: 'UTC' };
}

test.each(['duckdb', 'spark'] as const)(
  '%s: more features add no work for each event',
  (dialect) => {
    const sumsIn = (shopCount: number) =>
      toSql(snapshotOf(shopCount), { dialect }).match(/\bsum\(/g);
    expect(sumsIn(20)).toHaveLength(sumsIn(2)!.length);
  },
);

test('only the columns used are read, from the source given', () => {
  const sources = new Map([['sales', { from: 'shop.sales_2024' }]]);
  const text = toSql(snapshotOf(1), { dialect: 'spark', sources });
  expect(text).toContain('FROM shop.sales_2024');
  expect(text).not.toContain('unread');
});

test('a step beyond SQL and an unknown dialect are refused', () => {
  const root = autocorrelationNode(sales, { time: 'at', value: 'amount' });
  expect(() => toSql({ root, timeZone: 'UTC' }, { dialect: 'duckdb' })).toThrow(
    'SQL cannot express autocorrelation',
  );
  expect(() => toSql(snapshotOf(1), { dialect: 'sparc' as never })).toThrow('spark');
});

test('each dialect quotes by its own rules', () => {
  expect(duckdbDialect.identifier('a"b')).toBe('"a""b"');
  expect(duckdbDialect.text("it's\\")).toBe("'it''s\\'");
  expect(sparkDialect.identifier('a`b')).toBe('`a``b`');
  expect(sparkDialect.text("it's\\${env:HOME}")).toBe("'it\\'s\\\\$\\u007benv:HOME}'");
});

test("a fault that the SQL raises is found again in the database's message", () => {
  const raised = raise(duckdbDialect, 'DUPLICATE_KEY', ['Twice'], 'Keep one.');
  expect(explainFault(new Error(`Invalid Input Error: ${raised}`))).toMatchObject({
    code: 'DUPLICATE_KEY',
    message: 'Twice. Keep one.',
  });
});

test('small batches are gathered, and cut only between groups', async () => {
  async function* arriving() {
    for (let first = 0; first < 3_000_000; first += 100_000) {
      yield table({ key: new Int32Array(100_000).map((_, row) => (first + row) / 350_000) });
    }
  }
  const schema = toRelation(table({ key: new Int32Array(1) })).schema;
  const sizes: number[] = [];
  for await (const batch of wholeGroups(arriving(), schema, ['key'])) sizes.push(batch.numRows());
  expect(sizes).toEqual([1_050_000, 1_050_000, 900_000]);
});
