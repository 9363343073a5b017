// Users' aggregates that mean what a built-in one does, and so must give its numbers in every plan.
import { defineAggregate, type Aggregate, type AggregateName } from '@featureloom/core';
import { AGGREGATE_NAMES, aggregateNode, column, dropNode } from '@featureloom/core/internal';
import { exactField, namesOf, selectNode } from '@featureloom/core/internal';
import type { PlanNode, TypedAggregation } from '@featureloom/core/internal';
import { expect, test } from 'vitest';
import { differences, openMemory, runScenario, tableOf } from './harness.js';
import type { OpenEngine, Scenario } from './harness.js';
import { PLAN_KINDS, randomScenario } from './random-plans.js';

const distinctValues = {
  type: 'integer',
  start: (): Set<string> => new Set(),
  add: (seen: Set<string>, value: unknown): Set<string> => seen.add(JSON.stringify(value)),
  merge: (earlier: Set<string>, later: Set<string>): Set<string> => new Set([...earlier, ...later]),
  finish: ({ size }: Set<string>): number => size,
} as const;

const median = {
  type: 'float',
  fromValues(values: number[]): number {
    values.sort((left, right) => left - right);
    return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
  },
} as const;

/** Built-in aggregates that stay in the step, and so stream with the stand-ins. */
const KEPT = ['countDistinct', 'median', 'lastValues', 'changes'];

type StandIns = Partial<Record<AggregateName, Aggregate>>;

const STAND_INS: Readonly<Record<string, StandIns>> = {
  'without SQL': {
    countDistinct: defineAggregate({ ...distinctValues, name: 'kinds' }),
    median: defineAggregate({ ...median, name: 'middle' }),
  },
  'with SQL': {
    countDistinct: defineAggregate({
      ...distinctValues,
      name: 'kinds',
      sql: (value, { dialect }) =>
        `${dialect === 'spark' ? `size(collect_set(${value}))` : `count(DISTINCT ${value})`} + count(*) - sum(length('a,)') / 3) -- the same`,
    }),
    median: defineAggregate({
      ...median,
      name: 'middle',
      sql: (value, { dialect }) =>
        `${dialect === 'spark' ? 'percentile' : 'quantile_cont'}(CAST(${value} AS DOUBLE), 0.5)`,
    }),
  },
};

/** The plan, with stand-ins for the aggregates of its last node. */
function withStandIns(root: PlanNode, standIns: StandIns): PlanNode {
  const replaced = <Item extends TypedAggregation>(item: Item): Item => ({
    ...item,
    agg: standIns[item.agg as AggregateName] ?? item.agg,
  });
  if (root.kind === 'aggregate') return { ...root, measures: root.measures.map(replaced) };
  if (root.kind !== 'window') return root;
  const columns = root.columns.map(({ name, operation }) => ({
    name,
    operation:
      operation.kind === 'aggregate'
        ? { ...operation, aggregation: replaced(operation.aggregation) }
        : operation,
  }));
  return { ...root, columns };
}

export function testOwnAggregates(open: OpenEngine): void {
  const kinds = PLAN_KINDS.filter((kind) => !kind.includes('join'));
  for (const [title, standIns] of Object.entries(STAND_INS)) {
    test.each(kinds)(`${title}: %s`, async (kind) => {
      const scenario = randomScenario(PLAN_KINDS.indexOf(kind));
      const plan: Scenario['plan'] = (scan) => {
        const root = withStandIns(scenario.plan(scan) as PlanNode, standIns);
        const others = AGGREGATE_NAMES.filter((name) => !KEPT.includes(name));
        return dropNode(
          root,
          others.filter((name) => exactField(root.schema, name)),
        );
      };
      const actual = await runScenario(open, { ...scenario, plan });
      const expected = await runScenario(openMemory, {
        ...scenario,
        plan: (scan) => selectNode(scenario.plan(scan) as PlanNode, namesOf(actual.schema)),
      });
      expect(differences(actual, expected)).toEqual([]);
      const isStreamed = actual.warnings.some(({ code }) => code === 'STREAMED_STEP');
      expect(isStreamed).toBe(open !== openMemory && title === 'without SQL');
    });
  }

  test.each([true, false])('they get the time in order, with SQL: %s', async (hasSql) => {
    const latestTime = defineAggregate({
      name: 'latestTime',
      type: 'timestamp',
      start: (): Date | null => null,
      add: (_state, _value, time) => time,
      merge: (earlier, later) => later ?? earlier,
      finish: (time) => time,
      sql: hasSql ? (_value, { time }) => `max(${time})` : undefined,
    });
    const events = tableOf({
      at: ['timestamp', ['2024-01-03', '2024-01-05', '2024-01-09', '2024-01-01']],
      value: ['integer', [1, null, 1, 2]],
    });
    const measures = [{ name: 'latest', aggregation: { agg: latestTime, of: column('value') } }];
    const snapshots = ['2023-12-31', '2024-01-06'];
    const { rows } = await runScenario(open, {
      tables: { events },
      plan: (scan) => aggregateNode(scan('events'), { time: 'at', snapshots, measures }),
    });
    expect(rows.map(([, latest]) => latest)).toEqual([null, '2024-01-03T00:00:00Z']);
  });
}
