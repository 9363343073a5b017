import { table } from 'arquero';
import { describe, expect, test } from 'vitest';
import { explainSpec, fitSpec, parseSpec, runSpec, transformSpec } from '../src/index.js';

const tables = {
  sales: table({
    id: ['a', 'a', 'a', 'a', 'b'],
    at: ['2024-01-10', '2024-02-05', '2024-03-20', '2024-04-02', '2024-02-01'],
    amount: [10, 20, 60, 1000, 5],
    shop: ['x', 'y', 'x', 'z', 'x'],
  }),
  returns: table({ buyer: ['a', 'a'], at: ['2024-03-01', '2024-03-02'], amount: [2, 3] }),
  asked: table({ id: ['a', 'a', 'c'], on: ['2024-04-01', '2024-04-01', '2024-04-01'] }),
};

const specOf = (...steps) =>
  parseSpec(`version: 1\ninput: sales\nsteps:\n${steps.map((step) => `  - ${step}\n`).join('')}`);
const aggregate = (options) => `aggregate: { by: id, time: at, snapshot: 2024-03-31, ${options} }`;
const spend = 'spend: { agg: sum, of: amount }';

async function run(...steps) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const result = await runSpec(specOf(...steps), { tables, onWarning });
  return { rows: result.objects(), names: result.columnNames(), warnings };
}

describe('aggregate', () => {
  test('multiplies features and trends by categories, under a prefix', async () => {
    const { rows, warnings } = await run(
      aggregate(`prefix: WEB, windows: [1m], categories: { shop: { top: 1 } },
        features: { ${spend}, visits: { agg: count, multiply: false } },
        trends: { period: 1m, periods: 3, statistics: [slope] }`),
    );
    expect(rows[0]).toEqual({
      ...{ id: 'a', visits: 3, WEB_1m_spend: 60, WEB_1m_shop_x_spend: 60 },
      ...{ WEB_3x1m_spend_slope: 25, WEB_3x1m_shop_x_spend_slope: 25 },
    });
    expect(warnings).toEqual([]);
  });

  test('takes the constants that YAML makes of expressions', async () => {
    const features = 'ones: { agg: sum, of: 1, where: true }, half: { expr: 0.5 }';
    const { rows, names } = await run(
      aggregate(`features: { ${features}, __proto__: { agg: count } }`),
    );
    expect(Object.values(rows[0]).slice(0, 3)).toEqual(['a', 3, 0.5]);
    expect(names.at(-1)).toBe('__proto__');
  });

  test('joins several event tables to one table of cutoffs without fan-out', async () => {
    const { rows } = await run(
      `aggregate: { by: id, time: at, cutoffs: { table: asked, time: on }, features: { ${spend} } }`,
      `aggregate: { events: returns, by: buyer, time: at, cutoffs: { time: on, by: id },
        features: { refund: { agg: sum, of: amount } } }`,
    );
    expect(rows.map((row) => [row.id, row.spend, row.refund])).toEqual([
      ['a', 90, 5],
      ['a', 90, 5],
      ['c', 0, 0],
    ]);
  });

  test('scores with the categories of the fit, and without labels', async () => {
    const spec = specOf(
      aggregate(`categories: { shop: auto }, labels: { next: { agg: count, horizon: 1d } },
        features: { ${spend}, part: { expr: spend_shop_y / spend, multiply: false } }`),
    );
    const state = JSON.parse(JSON.stringify(await fitSpec(spec, { tables })));
    const sales = table({ id: ['q'], at: ['2024-03-01'], amount: [7], shop: ['new'] });
    expect((await transformSpec(spec, state, { tables: { sales } })).objects()).toEqual([
      { id: 'q', spend: 7, spend_shop_x: 0, spend_shop_y: 0, part: 0 },
    ]);
  });

  test('warns once of a leak, and once of an unfinished horizon', async () => {
    const { warnings } = await run(
      'window: { by: id, orderBy: at, features: { following: { op: lead, of: amount } } }',
      aggregate(`windows: [1m, 3m], labels: { next: { agg: count, horizon: 30d } },
        features: { ${spend}, peek: { agg: max, of: following } }`),
    );
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining('Feature "peek" may see past the cutoff'),
      expect.stringContaining('The horizon of label "next"'),
    ]);
  });

  test('explains its columns', async () => {
    const features = 'features: { spend: { agg: sum, of: amount, description: Money in } }';
    const { columns } = await explainSpec(specOf(aggregate(`windows: [mtd], ${features}`)), {
      tables,
    });
    expect(columns[1]).toMatchObject({
      ...{ name: 'spend_mtd', description: 'Money in', window: 'the month to date' },
      definition: 'Sum of amount, over the month to date.',
    });
  });

  test.each([
    ['features: { f: { of: amount } }', /"of" is given without "agg"/],
    ['features: { f: { agg: sum, of: amout } }', /Did you mean "amount"/],
    [`features: { ${spend} }, windows: [3months]`, /"3months" is not a valid duration/],
    [`features: { ${spend} }, categories: { shopp: [x] }`, /Did you mean "shop"/],
    [`features: { ${spend} }, events: returns`, /input is the cutoffs/],
    ['windows: [1m]', /no feature/],
  ])('refuses %s', async (options, message) => {
    await expect(run(aggregate(options))).rejects.toThrow(message);
  });
});

describe('milestones', () => {
  const options = 'by: id, time: at, baseDate: 2024-04-01, pivot: shop, value: amount, months: [2]';

  test('gives a row for each key and pivot', async () => {
    const { rows } = await run(`milestones: { ${options}, label: mt }`);
    expect(rows).toEqual([
      { id: 'a', pivot: 'x', nb_mt_2m: 1, sum_mt_2m: 60 },
      { id: 'a', pivot: 'y', nb_mt_2m: 1, sum_mt_2m: 20 },
      { id: 'a', pivot: 'z', nb_mt_2m: 0, sum_mt_2m: 0 },
      { id: 'b', pivot: 'x', nb_mt_2m: 1, sum_mt_2m: 5 },
    ]);
  });

  test('or columns for each pivot', async () => {
    const { rows } = await run(`milestones: { ${options}, wide: true }`);
    expect(rows).toMatchObject([
      { id: 'a', x_sum_2m: 60, y_nb_2m: 1 },
      { id: 'b', x_sum_2m: 5, y_nb_2m: 0 },
    ]);
  });
});
