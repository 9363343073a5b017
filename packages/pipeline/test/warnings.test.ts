import { derive, filter, toArquero, toArrow, withTypes } from '@featureloom/engine';
import { appendFeatures } from '@featureloom/features';
import { group, window } from '@featureloom/transforms';
import { fromCSV, table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { checkSpec, fitSpec, prepareSpec, runSpec, transformSpec } from '../src/index.js';

const sales = table({
  id: ['a', 'b', 'a', 'b'],
  city: ['x', 'y', 'x', 'y'],
  day: ['2024-01-10', '2024-01-11', '2024-02-10', '2024-04-10'],
});
const asOf = { time: 'day', snapshot: '2024-01-31' };
const features = { orders: { agg: 'count' } } as const;
const labels = { next: { agg: 'count', horizon: '30d' } } as const;
const labelled = { aggregate: { by: ['id', 'city'], ...asOf, features, labels } };

async function warningsOf(work) {
  const warnings = [];
  await work(({ code, message }) => warnings.push(`${code} ${message}`));
  return warnings;
}

const ofSteps = (steps, run = runSpec, more = {}) =>
  warningsOf((onWarning) =>
    run({ input: 'sales', steps, ...more }, { tables: { sales }, onWarning }),
  );

describe('a column made from a label', () => {
  it.each([
    { group: { by: 'city', features: { made: { agg: 'mean', of: 'next' } } } },
    { group: { by: 'next', features: { made: { agg: 'mean', of: 'orders' } } } },
    { window: { orderBy: 'id', features: { made: { op: 'lag', of: 'next' } } } },
    { derive: { made: 'next - orders' } },
    { aggregate: { by: ['city'], features: { made: { agg: 'sum', of: 'next' } } } },
  ])('draws a warning from %j, also in a check', async (step) => {
    const warning = expect.stringContaining(
      'Column "made" may see past the cutoff: "next" is a label',
    );
    expect(await ofSteps([labelled, step])).toEqual([warning]);
    expect(await ofSteps([labelled, step], checkSpec)).toEqual([warning]);
  });

  it.each([
    [[{ derive: { churned: 'next = 0' } }]],
    [[{ rename: { next: 'target' } }]],
    [[{ transform: [{ op: 'index', of: 'next', as: 'class' }] }]],
    [[{ impute: { by: 'city', columns: 'next' } }]],
    [[{ derive: { made: 'next - orders' } }, { drop: 'made' }]],
  ])('draws none where it is only a label, or is gone: %j', async (steps) => {
    expect(await ofSteps([labelled, ...steps])).toEqual([]);
  });

  it('draws one in the call that makes it, and not again', async () => {
    const training = appendFeatures(sales, ['id', 'city'], features, { ...asOf, labels });
    const step = { by: 'city', features: { rate: { agg: 'mean', of: 'next' } } } as const;
    const warnings = await warningsOf((onWarning) =>
      derive(group(training, step, { onWarning }), { one: 1 }, { onWarning }),
    );
    expect(warnings).toEqual([expect.stringContaining('Column "rate"')]);
  });
});

describe('a step that leaves no rows', () => {
  const none = { filter: "city = 'z'" };
  const warning = `NO_ROWS The filter "city = 'z'" leaves no rows of 4.`;

  it('is named, wherever the result then comes from', async () => {
    expect(await ofSteps([none, { derive: { one: 1 } }, { filter: 'one = 1' }])).toEqual([warning]);
    expect(await ofSteps([none, { aggregate: { features } }])).toEqual([warning]);
    expect(await ofSteps([none], fitSpec)).toEqual([warning]);
    expect(await ofSteps([none], runSpec, { engine: 'duckdb' })).toEqual([warning]);
    expect(await warningsOf((onWarning) => filter(sales, none.filter, { onWarning }))).toEqual([
      warning,
    ]);
  });

  it('is named where only the events of some cutoffs are lost', async () => {
    const aggregate = {
      events: 'few',
      by: ['id'],
      time: 'day',
      cutoffs: { time: 'day' },
      features,
    };
    const tables = { few: { input: 'sales', steps: [none] } };
    expect(await ofSteps([{ aggregate }], runSpec, { tables })).toEqual([warning]);
  });

  it('is silent where it was given none', async () => {
    expect(
      await warningsOf((onWarning) => filter(sales.slice(0, 0), 'true', { onWarning })),
    ).toEqual([]);
  });
});

describe('JavaScript dates', () => {
  const inNewYork = (events, timeZone = 'America/New_York') =>
    warningsOf((onWarning) =>
      appendFeatures(events, 'id', features, { ...asOf, timeZone, onWarning }),
    );
  const days = fromCSV('id,day\na,2024-01-05\na,2024-02-01');
  const typed = withTypes(days, { day: 'date' });
  const times = fromCSV('id,day\na,2024-01-05T10:00:00');

  it.each([
    ['fromCSV', days],
    ['concat', typed.concat(typed)],
    ['an earlier call in UTC', filter(days, "id = 'a'")],
    ['toArquero', toArquero(days)],
    ['toArrow', toArrow(days)],
    ['a choice among them', derive(days, { day: 'coalesce(day, day)' })],
    ['withTypes on another column', withTypes(days, { id: 'string' })],
  ])('that stand for days draw a warning after %s', async (_, events) => {
    expect(await inNewYork(events)).toEqual([
      expect.stringMatching(/^DAYS_AS_INSTANTS.*2024-01-05 is 2024-01-04 19:00/),
    ]);
  });

  it("draw a warning where the host's zone is not the run's", async () => {
    expect(await inNewYork(times)).toEqual([expect.stringMatching(/^HOST_TIME_ZONE/)]);
    expect(await inNewYork(times, process.env.TZ)).toEqual([]);
  });

  it('draw none in UTC, or once their type is declared', async () => {
    expect(await inNewYork(days, 'UTC')).toEqual([]);
    expect(await inNewYork(typed)).toEqual([]);
    expect(await inNewYork(withTypes(times, { day: 'timestamp' }))).toEqual([]);
  });

  describe.each([
    [
      'transformSpec',
      (spec, state, options) => transformSpec(spec, state, { tables: { days }, ...options }),
    ],
    [
      'a scorer of a table',
      async (spec, state, options) =>
        (await prepareSpec(spec, state, { scored: ['days'] })).score({ days }, options),
    ],
    [
      'a scorer of rows',
      async (spec, state, options) =>
        (await prepareSpec(spec, state, { scored: ['days'] })).score(
          { days: days.objects() },
          options,
        ),
    ],
  ])('given to %s', (_, score) => {
    const spec = {
      timeZone: 'America/New_York',
      steps: [{ aggregate: { by: ['id'], ...asOf, features } }],
    };
    async function fittedOn(training) {
      const state = await fitSpec(spec, { tables: { days: training } });
      const codes = [];
      const result = await score(spec, state, { onWarning: ({ code }) => codes.push(code) });
      return { orders: result.get('orders', 0), codes };
    }

    it('are days where fitting had days, so that 1 February stays out of January', async () => {
      expect(await fittedOn(typed)).toEqual({ orders: 1, codes: [] });
    });

    it('draw the warning where fitting had text or instants', async () => {
      for (const training of [sales.select('id', 'day'), withTypes(days, { day: 'timestamp' })])
        expect((await fittedOn(training)).codes).toEqual(['DAYS_AS_INSTANTS']);
    });
  });
});

it('a leak is followed through withTypes and a spec, and not into the table that it began with', async () => {
  const typed = withTypes(sales, { day: 'date' });
  const lead = {
    by: 'id',
    orderBy: 'day',
    features: { later: { op: 'lead', of: 'city' } },
  } as const;
  const leaky = await runSpec(
    { steps: [{ window: lead }, { filter: 'later is null or true' }] },
    { tables: { typed } },
  );
  const leaks = (events, of) =>
    warningsOf((onWarning) =>
      appendFeatures(events, 'id', { n: { agg: 'count', of } }, { ...asOf, onWarning }),
    );
  expect(await leaks(withTypes(window(typed, lead), { later: 'string' }), 'later')).toHaveLength(1);
  expect(await leaks(leaky.select('id', 'day', 'later'), 'later')).toHaveLength(1);
  expect(await leaks(toArrow(leaky), 'later')).toHaveLength(1);
  expect(await leaks(typed.select('id', 'day', 'city'), 'city')).toEqual([]);
});
