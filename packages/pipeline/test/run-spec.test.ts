import { toArrow } from '@featureloom/engine';
import { table } from 'arquero';
import { describe, expect, it, vi } from 'vitest';
import { explainSpec, overrideSpec, parseSpec, runSpec } from '../src/index.js';
import { givenHost, withSpecRun } from '@featureloom/spec/internal';
import { failureOf, sales } from './tables.js';

const rowsOf = async (text: string, tables: object = {}) =>
  (await runSpec(parseSpec(text), { tables: { sales, ...tables } })).objects();

describe('steps', () => {
  it('filters, derives, renames, drops and selects', async () => {
    const text = `steps:
      - filter: amount >= 10
      - derive: { twice: amount * 2, more: twice + 1 }
      - rename: { more: total }
      - drop: twice
      - select: [total, ID]`;
    expect(await rowsOf(text)).toEqual([
      { total: 21, id: 'a' },
      { total: 41, id: 'a' },
      { total: 201, id: 'c' },
    ]);
  });

  it('takes __proto__ and "table" as names of columns', async () => {
    const spec = parseSpec('steps: [{ derive: { __proto__: amount + 1, table: id } }]');
    const result = await runSpec(spec, { tables: { sales: toArrow(sales) } });
    expect([...result.array('__proto__')]).toEqual([11, 21, 2, 3, 101]);
  });

  it('joins the row of a dimension that held at the time', async () => {
    const tiers = table({
      id: ['a', 'a'],
      since: [new Date('2024-01-01'), new Date('2024-03-01')],
      until: [new Date('2024-02-01'), null],
      tier: ['A', 'B'],
    });
    const text = `input: sales\nsteps:
      - join: { table: tiers, on: id, asOf: { time: at, validFrom: since, validTo: until } }
      - select: tier`;
    expect(await rowsOf(text, { tiers })).toEqual(
      ['A', null, null, null, null].map((tier) => ({ tier })),
    );
  });

  it('adds several event tables to one table of cutoffs, without multiplying rows', async () => {
    const asked = table({ id: ['a', 'a'], when: [new Date('2024-03-01'), new Date('2024-03-01')] });
    const text = `
      tables: { web: { input: sales, steps: [{ filter: "kind = 'web'" }] } }
      input: asked
      steps:
        - aggregate: { events: sales, by: [id], time: at, cutoffs: { time: when }, features: { spend: { agg: sum, of: amount } } }
        - aggregate: { events: web, by: [id], time: at, cutoffs: { time: when }, features: { visits: { agg: count } } }
        - drop: when`;
    const row = { id: 'a', spend: 30, visits: 1 };
    expect(await rowsOf(text, { asked })).toEqual([row, row]);
  });

  it('takes an object with a Date, and applies declared types to a given table', async () => {
    const features = { n: { agg: 'count' } };
    const spec = {
      tables: { sales: { path: 'unread.csv', types: { amount: 'string' as const } } },
      steps: [
        { aggregate: { by: ['amount'], time: 'at', snapshot: new Date('2024-01-05'), features } },
      ],
    };
    expect((await runSpec(spec, { tables: { sales } })).objects()).toEqual([
      { amount: '10', n: 1 },
    ]);
  });
});

describe('a run', () => {
  const spec = parseSpec('steps: [{ transform: [{ op: zScore, of: amount }] }]');

  it('reports progress, and stops at a signal with its reason', async () => {
    const controller = new AbortController();
    const onProgress = vi.fn(() => controller.abort(new Error('enough')));
    const running = runSpec(spec, { tables: { sales }, onProgress, signal: controller.signal });
    await expect(running).rejects.toThrow('enough');
    expect(onProgress.mock.calls).toEqual([[{ task: 'Fitting transform' }]]);
  });

  it('finds a mistake in a late step before an early one reads a row', async () => {
    const onProgress = vi.fn();
    const late = overrideSpec(spec, { set: { 'steps.1': { filter: 'amount >' } } });
    const error = await failureOf(() => runSpec(late, { tables: { sales }, onProgress }));
    expect(error.message).toContain('set by the override of steps.1');
    expect(onProgress).not.toHaveBeenCalled();
  });

  it('refuses a misspelt option', async () => {
    const error = await failureOf(() => runSpec(spec, { table: { sales } } as never));
    expect(error.fix).toBe('Did you mean "tables"?');
  });

  it('works on given tables without Node, and says what needs it', async () => {
    const run = (text: string) =>
      withSpecRun(
        parseSpec(text),
        { tables: { sales }, onWarning: () => {} },
        givenHost,
        async (one) => (await one.plan()).result(),
      );
    expect((await run('steps: [{ filter: amount > 50 }]')).numRows()).toBe(1);
    expect((await failureOf(() => run('engine: duckdb'))).message).toContain('needs Node');
    expect((await failureOf(() => run('tables: { x: x.csv }\ninput: x'))).message).toContain(
      'only by Node',
    );
  });
});

describe('overrideSpec', () => {
  const spec = parseSpec(`
    tables: { sales: { path: a.csv, types: { id: string } } }
    steps: [{ aggregate: { time: at, snapshots: [2024-01-31] } }, { milestones: { baseDate: 2024-01-01 } }]
    output: a.parquet`);

  it('replaces values in a copy', () => {
    const set = {
      'steps.aggregate.windows': ['7d'],
      'output.compression': 'zstd',
      'tables.sales.types': null,
    };
    const changed = overrideSpec(spec, { set, tables: { sales: 'b.csv' }, snapshot: '2024-06-30' });
    expect(JSON.parse(JSON.stringify(changed))).toEqual({
      tables: { sales: { path: 'b.csv' } },
      steps: [
        { aggregate: { time: 'at', snapshots: ['2024-06-30'], windows: ['7d'] } },
        { milestones: { snapshot: '2024-06-30' } },
      ],
      output: { path: 'a.parquet', compression: 'zstd' },
    });
    expect(spec.output).toBe('a.parquet');
  });

  it.each([
    [{ tables: { sale: 'b.csv' } }, 'Did you mean "sales"?'],
    [{ set: { 'steps.7.filter': 'a' } }, 'counted from 0'],
    [{ set: { timezone: 'UTC' } }, 'Did you mean "timeZone"?'],
    [{ set: { '__proto__.polluted': 1 } }, 'Unknown option "__proto__"'],
    [{ set: { steps: [] }, snapshot: '2024-06-30' }, 'No step of this spec takes a snapshot'],
  ])('refuses %j', async (overrides, message) => {
    expect((await failureOf(() => overrideSpec(spec, overrides))).message).toContain(message);
    expect({}).not.toHaveProperty('polluted');
  });
});

it('explains columns, the plan and the size', async () => {
  const spec = parseSpec(`steps:
    - derive: { net: amount - 1 }
    - aggregate:
        by: [id]
        time: at
        snapshot: 2024-02-29
        features: { spend: { agg: sum, of: net, description: What was paid } }
        windows: [3m]
        labels: { later: { agg: count, horizon: 7d } }
    - derive: { churned: later = 0 }
    - rename: { spend_3m: paid }`);
  const { columns, plan, size } = await explainSpec(spec, { tables: { sales } });
  expect(columns.map(({ name, role }) => `${name} ${role}`)).toEqual([
    'id key',
    'paid feature',
    'later label',
    'churned label',
  ]);
  expect(columns[1]).toMatchObject({
    description: 'What was paid',
    definition: expect.stringMatching(/Sum of net.*amount - 1/),
    window: expect.stringContaining('3 months'),
    sourceColumns: ['amount', 'at'].map((column) => ({ table: 'sales', column })),
  });
  expect(plan[0]).toEqual({ kind: 'scan', summary: '"sales": id, at, amount', inputs: [] });
  expect(size).toEqual({ rows: 2, columns: 4, bytes: 56 });
});
