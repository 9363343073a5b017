// One key with so many events in each window that an engine must change its method.
import {
  MICROS_PER_HOUR,
  aggregateNode,
  deriveNode,
  horizonWindow,
  limitNode,
  literal,
  parseDuration,
  unionNode,
  windowNode,
} from '@featureloom/core/internal';
import type { AggregateName, MeasureOptions, PlanNode } from '@featureloom/core/internal';
import { expect, test } from 'vitest';
import { measure } from './examples.js';
import { differences, numbers, openMemory, runScenario } from './harness.js';
import type { OpenEngine } from './harness.js';

const MERGEABLE: AggregateName[] = ['count', 'sum', 'max', 'first'];
const START = Date.UTC(2024, 1, 20) * 1000;

/** Five to an hour, with ties, across the end of February and a change of clocks. */
const hourOf = (row: number): number => START + Math.floor(row / 5) * MICROS_PER_HOUR;
const events = numbers(3000, {
  id: ['integer', (row) => (row % 50 === 0 ? 2 : 1)],
  time: ['timestamp', (row) => (row % 97 === 0 ? NaN : hourOf((row * 7) % 3000))],
  known: ['timestamp', (row) => hourOf(((row * 7) % 3000) + (row % 300))],
  value: ['integer', (row) => (row * 31) % 101],
  kind: ['integer', (row) => row % 3],
});

function atCutoffs(input: PlanNode, measures: MeasureOptions[], knownAt?: string): PlanNode {
  return aggregateNode(input, {
    by: ['id'],
    time: 'time',
    knownAt,
    cutoffs: { table: input, time: 'known' },
    measures,
  });
}

/** Each row twice, some without a time or any earlier event, with `extra` more columns. */
function atFewCutoffs(input: PlanNode, extra: number): PlanNode {
  const added = Array.from({ length: extra }, (_, at) => ({ name: `x${at}`, value: literal(at) }));
  const some = deriveNode(limitNode(input, 40), added);
  const measures = Array.from({ length: 26 }, (_, value) =>
    (['count', 'median'] as const).flatMap((agg) =>
      ['7d', 'all'].map((window) => ({
        ...measure(agg, window),
        name: `${agg} ${window} ${value}`,
        categories: [{ column: 'value', value }],
      })),
    ),
  ).flat();
  const cutoffs = { table: unionNode([some, some], ['one', 'other']), time: 'time' };
  return aggregateNode(input, { by: ['id'], time: 'time', knownAt: 'known', cutoffs, measures });
}

function inFrames(input: PlanNode, aggregates: readonly AggregateName[]): PlanNode {
  const columns = aggregates.flatMap((agg) =>
    [0, '1d'].map((shift) => ({
      name: `${agg} ${shift}`,
      operation: {
        kind: 'rolling',
        aggregation: measure(agg).aggregation,
        size: '7d',
        shift,
      } as const,
    })),
  );
  return windowNode(input, { by: ['id'], orderBy: ['time'], columns });
}

const PLANS: [title: string, plan: (input: PlanNode) => PlanNode, staysInSql: boolean][] = [
  [
    'mergeable aggregates at cutoffs',
    (input) =>
      atCutoffs(input, [
        ...['7d', 'mtd', '24h..7d', 'all'].flatMap((window) =>
          MERGEABLE.map((agg) => measure(agg, window)),
        ),
        { ...measure('mean', '7d'), categories: [{ column: 'kind', value: 1 }] },
        { ...measure('min'), window: horizonWindow(parseDuration('1d')) },
      ]),
    true,
  ],
  ['few cutoffs, in a narrow table', (input) => atFewCutoffs(input, 1), true],
  ['few cutoffs, in a wide table', (input) => atFewCutoffs(input, 20), true],
  ['mergeable aggregates in frames', (input) => inFrames(input, MERGEABLE), true],
  [
    'a mode, and events that are known late',
    (input) => atCutoffs(input, [measure('mode', '7d'), measure('sum', '7d')], 'known'),
    false,
  ],
  ['a median in frames', (input) => inFrames(input, ['median']), false],
];

export function testCrowdedKeys(open: OpenEngine, warnsOfStreaming: boolean): void {
  test.each(PLANS)('%s', async (_, plan, staysInSql) => {
    const scenario = {
      tables: { events },
      timeZone: 'America/New_York',
      plan: (scan: (table: string) => PlanNode) => plan(scan('events')),
    };
    const actual = await runScenario(open, scenario);
    expect(differences(actual, await runScenario(openMemory, scenario))).toEqual([]);
    expect(actual.warnings.some(({ code }) => code === 'STREAMED_STEP')).toBe(
      warnsOfStreaming && !staysInSql,
    );
  });
}
