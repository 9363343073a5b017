import { aggregateNode, lowerStep, namesOf, parseWindow } from '@featureloom/core/internal';
import type { AggregateName, Lowering, PlanNode, Rows } from '@featureloom/core/internal';
import { Feature, FeatureSet } from '@featureloom/features';
import { featureStep } from '@featureloom/features/internal';
import { categoryMultiplier } from '@featureloom/multipliers';
import { expect, test } from 'vitest';
import { columnOf, cutoffsOf, eventsOf, measure, measured } from './examples.js';
import { numbers, runScenario, tableOf } from './harness.js';
import type { OpenEngine, Outcome } from './harness.js';

/** Counts by the categories found in one list of events, over another. */
function countKinds(open: OpenEngine, fitted: string[], scored: string[]): Promise<Outcome> {
  const features = new FeatureSet(new Feature({ name: 'n', agg: 'count' }));
  const request = {
    features: [...features.multiply(categoryMultiplier({ kind: 'auto' }))],
    labels: [],
  };
  const context = { timeZone: 'UTC', warn: () => undefined, enter: () => undefined };
  return runScenario(open, {
    tables: {
      fitted: tableOf({ kind: ['string', fitted] }),
      scored: tableOf({ kind: ['string', scored] }),
    },
    *plan(scan): Lowering<PlanNode> {
      const step = featureStep(request);
      const fitted = { learned: yield* step.learn!(scan('fitted'), context) };
      return (yield* lowerStep(step, scan('scored'), context, { fitted })).root;
    },
  });
}

/** Faults of other tools in which rows and columns a result has. */
export function testShapes(open: OpenEngine): void {
  test('categories whose names collide get distinct columns, whatever the order of rows', async () => {
    const kinds = ['null', 'a b', 'a_b', 'A', 'a', '€', '$'];
    const { schema, rows } = await countKinds(open, kinds, kinds);
    expect(new Set(namesOf(schema).map((name) => name.toLowerCase())).size).toBe(8);
    expect(rows).toEqual([[7, 1, 1, 1, 1, 1, 1, 1]]);
    expect((await countKinds(open, kinds.toReversed(), kinds)).schema).toEqual(schema);
  });

  test('an unseen category leaves the columns as they were fitted', async () => {
    const { schema, rows } = await countKinds(open, ['A', 'B'], ['A', 'C']);
    expect(namesOf(schema)).toEqual(['n', 'n_kind_A', 'n_kind_B']);
    expect(rows).toEqual([[2, 1, 0]]);
  });

  test('repeated cutoffs keep their rows and order', async () => {
    const at = '2024-01-02';
    const cutoffs = tableOf({
      id: ['string', ['a', 'a', 'b']],
      at: ['date', [at, at, at]],
      y: ['integer', [0, 1, 0]],
    });
    const { rows } = await runScenario(open, {
      tables: { cutoffs, events: eventsOf(['01-01', 5]) },
      plan: (scan) => sumAt(scan('cutoffs'), 'at', scan('events'), 'sum'),
    });
    expect(rows.flat()).toEqual(['a', at, 0, 5, 'a', at, 1, 5, 'b', at, 0, 0]);
  });

  test('two tables of events do not multiply equal cutoffs', async () => {
    const sales = eventsOf(['01-01', 1], ['01-02', 2]);
    const visits = eventsOf(['01-01', 10], ['01-02', 20], ['01-03', 30]);
    const { rows } = await runScenario(open, {
      tables: { cutoffs: cutoffsOf('02-01', '02-01'), sales, visits },
      plan: (scan) =>
        sumAt(
          sumAt(scan('cutoffs'), 'cutoff', scan('sales'), 'sales'),
          'cutoff',
          scan('visits'),
          'visits',
        ),
    });
    expect(rows.flatMap((row) => row.slice(2))).toEqual([3, 60, 3, 60]);
  });
}

function sumAt(table: PlanNode, time: string, events: PlanNode, name: string): PlanNode {
  const measures = [{ ...measure('sum'), name }];
  return aggregateNode(events, { by: ['id'], time: 'time', cutoffs: { table, time }, measures });
}

const MINUTES = 60_000;

/** Faults of other tools at large sizes. */
export function testSizes(open: OpenEngine): void {
  for (const declare of [testWidth, testHotKey, testRefusal]) declare(open);
}

function testWidth(open: OpenEngine): void {
  test(
    '500 categories, 4 windows and 5 aggregates give 10,000 right columns',
    { timeout: 10 * MINUTES },
    async () => {
      // Each category has the value k on 12-30 and 3k on 12-01, both of 2024.
      const time = (row: number): number => Date.UTC(2024, 11, row < 500 ? 30 : 1) * 1000;
      const value = (row: number): number => (row % 500) * (row < 500 ? 1 : 3);
      const events = numbers(1000, {
        id: ['integer', () => 1],
        kind: ['integer', (row) => row % 500],
        time: ['timestamp', time],
        value: ['integer', value],
      });
      const kinds = Array.from({ length: 500 }, (_, kind) => kind);
      const base = ['1d', '7d', '1m', 'all'].flatMap((window) =>
        (['count', 'sum', 'mean', 'min', 'max'] as const).map((agg) => measure(agg, window)),
      );
      const measures = kinds.flatMap((kind) =>
        base.map((one) => ({
          ...one,
          name: `${one.name}_${kind}`,
          categories: [{ column: 'kind', value: kind }],
        })),
      );
      const both = (kind: number): number[] => [2, 4 * kind, 2 * kind, kind, 3 * kind];
      const expected = kinds.flatMap((kind) => [
        0,
        0,
        null,
        null,
        null,
        1,
        kind,
        kind,
        kind,
        kind,
        ...both(kind),
        ...both(kind),
      ]);
      expect(await measured(open, { events, snapshot: '2024-12-31', measures })).toEqual([
        expected,
      ]);
    },
  );
}

function testHotKey(open: OpenEngine): void {
  async function historyOf(count: number, aggregates: readonly AggregateName[]): Promise<Rows> {
    const second = (row: number): number => (row + 1) * 1e6;
    const events = numbers(count, {
      id: ['integer', () => 1],
      time: ['timestamp', second],
      value: ['integer', (row) => row + 1],
    });
    const cutoffs = numbers(count, { id: ['integer', () => 1], cutoff: ['timestamp', second] });
    return measured(open, { events, cutoffs, measures: aggregates.map((agg) => measure(agg)) });
  }

  // To join each cutoff to its history would make 20 billion pairs.
  test(
    'one hot key sees its whole history at each of 200,000 cutoffs',
    { timeout: 5 * MINUTES },
    async () => {
      const counts = columnOf(await historyOf(200_000, ['count']), 0);
      expect([counts.length, counts.findIndex((count, row) => count !== row)]).toEqual([
        200_000, -1,
      ]);
    },
  );

  test(
    'each kind of aggregate is exact over the history of a hot key',
    { timeout: 5 * MINUTES },
    async () => {
      const rows = await historyOf(40_000, ['count', 'min', 'max', 'last', 'variance']);
      const seen = 39_999;
      const variance: unknown = expect.closeTo((seen * (seen + 1)) / 12, 1);
      expect(rows.at(-1)).toEqual([seen, 1, seen, seen, variance]);
    },
  );
}

function testRefusal(open: OpenEngine): void {
  test(
    '6M rows of 12,000 features are refused, with the estimate and a fix',
    { timeout: 10 * MINUTES },
    async () => {
      const { aggregation } = measure('sum');
      const measures = Array.from({ length: 12_000 }, (_, index) => {
        return {
          name: `sum_${index}`,
          aggregation,
          window: parseWindow(`${(index % 4) + 1}d`).window,
        };
      });
      const events = numbers(6000, {
        id: ['integer', (row) => row],
        time: ['timestamp', () => 0],
        value: ['integer', () => 1],
      });
      const snapshots = { from: '2021-01-01', to: '2023-09-27', every: '1d' };
      const refusal =
        /6,000,000 rows and 12,00\d columns needs about 576(\.\d)? GB.*fewer features/;
      await expect(measured(open, { events, snapshots, measures })).rejects.toThrow(refusal);
    },
  );
}
