import { aggregateNode, filterNode } from '@featureloom/core/internal';
import { autocorrelationNode, decomposeNode } from '@featureloom/timeseries/internal';
import { parseExpression, renameNode } from '@featureloom/core/internal';
import { test } from 'vitest';
import { ZONES } from './edge-values.js';
import { measure } from './examples.js';
import { expressionGroups, expressionScenario } from './function-cases.js';
import { expectAgreement, tableOf } from './harness.js';
import type { OpenEngine } from './harness.js';
import { PLAN_KINDS, randomScenario } from './random-plans.js';
import { Random } from './random.js';

export function testExpressions(open: OpenEngine): void {
  for (const { title, zoned, expressions } of expressionGroups()) {
    for (const timeZone of zoned ? ZONES : ZONES.slice(1, 2)) {
      test(`${title} in ${timeZone}`, () =>
        expectAgreement(open, expressionScenario(expressions, timeZone)));
    }
  }
}

export function testRandomPlans(open: OpenEngine, count: number): void {
  for (let seed = 0; seed < count; seed++) {
    const kind = PLAN_KINDS[seed % PLAN_KINDS.length];
    test(`seed ${seed}: ${kind}`, () => expectAgreement(open, randomScenario(seed)));
  }
}

/** Names and values that break SQL which is put together without care. */
export function testNames(open: OpenEngine): void {
  test('names and values stay text', () => {
    const names = [
      'a',
      'A',
      '_order1',
      '_time',
      'select',
      'x"; --',
      "it's",
      'back`tick',
      'a.b',
      '__proto__',
      'é\n',
    ];
    const table = tableOf({
      ...Object.fromEntries(
        names.map((name, index) => [name, ['string', [name, names[index + 1] ?? null]] as const]),
      ),
      value: ['integer', [2, 1]],
    });
    const measures = names.map((name) => ({
      ...measure('sum'),
      name: `${name} */`,
      categories: [{ column: name, value: name }],
    }));
    return expectAgreement(open, {
      tables: { 'the "table"': table },
      plan: (scan) =>
        renameNode(aggregateNode(scan('the "table"'), { by: names, measures }), [
          ['a', 'A'],
          ['A', 'a'],
        ]),
    });
  });
}

/** These leave SQL for the in-process engine, and come back. */
export function testSeries(open: OpenEngine): void {
  const random = new Random(7);
  const keys = ['b', 'a', null].flatMap((id) => random.list(24, (step) => [id, step] as const));
  const rows = random.sample([...keys, ['short', 0] as const], keys.length + 1);
  const series = tableOf({
    id: ['string', rows.map(([id]) => id)],
    step: ['integer', rows.map(([, step]) => step)],
    value: ['float', rows.map(([, step]) => (step % 4) + random.fraction())],
  });
  const options = { by: 'id', time: 'step', value: 'value' };

  test('autocorrelation gives sorted keys', () =>
    expectAgreement(open, {
      tables: { series },
      plan: (scan) => autocorrelationNode(scan('series'), { ...options, lags: 3 }),
    }));

  test.each(['step > 1', 'step < 0'])(
    'decomposition keeps the order of rows where %s',
    (condition) =>
      expectAgreement(open, {
        tables: { series },
        plan(scan) {
          const input = filterNode(scan('series'), parseExpression(condition));
          const parts = decomposeNode(input, { ...options, method: 'loess', period: 4 });
          return filterNode(parts, parseExpression('coalesce(seasonal, 0) < 1'));
        },
      }),
  );
}
