import { describe, expect, it } from 'vitest';
import { fitSpec, overrideSpec, runSpec, transformSpec, type FittedState } from '../src/index.js';
import { loadSpec } from '../src/node/index.js';
import { failureOf, folderWith } from './tables.js';

type Files = Record<string, string | Buffer>;

async function setUp(steps: string, files: Files) {
  const tables = Object.keys(files).map((name) => `${name[0]}: { path: ${name} }`);
  const spec = `tables: { ${tables.join(', ')} }\ninput: t\nsteps: [${steps}]`;
  const at = folderWith({ ...files, 'f.yaml': spec } as Record<string, string>);
  return { at, spec: await loadSpec(at('f.yaml')) };
}

const lines = (name: string, values: unknown[]) =>
  values.map((value) => JSON.stringify({ [name]: value })).join('\n');

describe.each(['memory', 'duckdb'] as const)('on %s', (engine) => {
  async function run(steps: string, files: Files, set = {}) {
    const warnings: string[] = [];
    const spec = overrideSpec((await setUp(steps, files)).spec, { set });
    const result = await runSpec(spec, {
      engine,
      onWarning: ({ message }) => warnings.push(message),
    });
    return { rows: result.objects(), warnings };
  }

  async function score(trained: Files[string], scored: Files[string], set = {}) {
    const { at, spec } = await setUp('', { 't.csv': trained, 'u.csv': scored });
    const warnings: string[] = [];
    const stored = JSON.stringify(await fitSpec(spec, { engine, onWarning: () => {} }));
    const scoring = overrideSpec(spec, { set: { 'tables.t.path': at('u.csv'), ...set } });
    const result = await transformSpec(scoring, JSON.parse(stored) as FittedState, {
      engine,
      onWarning: ({ code }) => warnings.push(code),
    });
    return [...(result.array('x') as unknown[]), ...warnings];
  }

  describe('scoring', () => {
    const latin = (text: string) => Buffer.from(text, 'latin1');

    it.each([
      ['id,x\n1,"1.250,50"', 'id,x\n1,2.500', [2500]],
      ['id,x\n1,"17,25"', 'id,x\n1,"2,500"', [2.5]],
      ['id;x\n1;17.25', 'id;x\n1;2.500', [2.5]],
      ['id,x\n1,17.25', 'id,x\n1,"2,500"', [2500]],
      ['y;x\n1,5;17', 'y;x\n1;2.500', [2500]],
      ['id,x\n1,25/04/2024', 'id,x\n1,03/04/2024', [new Date('2024-04-03')]],
      ['id,x\n1,04/25/2024', 'id,x\n1,03/04/2024', [new Date('2024-03-04')]],
      ['id,x\n1,04/25/2024', 'id,x\n1,2024-04-03', [new Date('2024-04-03')]],
      [latin('id,x\n1,é'), latin('id,x\n1,ü'), ['ü']],
      [latin('id,x\n1,é'), latin('id,x\n1,Ã©'), ['Ã©', 'ENCODING_GUESSED']],
      [latin('id,x\n1,é'), '\ufeffid,x\n1,é', ['é']],
    ])('after %s reads %s the same way', async (trained, scored, expected) => {
      expect(await score(trained, scored)).toEqual(expected);
    });

    it('stops at a value that contradicts fitting, until an option says so', async () => {
      const files = ['id,x\n1,25/04/2024', 'id,x\n1,04/25/2024'] as const;
      const { message } = await failureOf(() => score(...files));
      expect(message).toMatch(/"04\/25\/2024".*line 2.*Fitting read this column as dd\/MM/);
      const set = { 'tables.t.dateFormat': 'MM/dd/yyyy' };
      expect(await score(...files, set)).toEqual([new Date('2024-04-25')]);
    });

    it('learns no order from days that fit both', async () => {
      const scoring = () => score('id,x\n1,01/01/2024', 'id,x\n1,03/04/2024');
      expect((await failureOf(scoring)).message).toContain('Nothing shows');
    });
  });

  describe('values that look alike', () => {
    const COUNT = 'aggregate: { by: [id], features: { n: { agg: count } } }';
    const many = Array.from({ length: 300 }, (_, index) => `k${index}`);

    it.each(['ANA', 'Ana ', 'Ａｎａ'])('stay apart, with a warning of %j', async (twin) => {
      const { rows, warnings } = await run(COUNT, {
        't.jsonl': lines('id', ['Ana', ...many, twin]),
      });
      expect(rows).toHaveLength(302);
      expect(warnings).toEqual([expect.stringContaining(JSON.stringify(twin))]);
    });

    it.each([
      ['aggregate: { features: { n: { agg: count } }, categories: { id: [web] } }'],
      ['transform: [{ op: oneHot, of: id }]'],
    ])('draw one warning as categories of %s', async (step) => {
      const { warnings } = await run(step, { 't.csv': 'id,x\nweb,1\nWEB,2\n' });
      expect(warnings).toEqual([expect.stringMatching(/"WEB" and "web" in column "id"/)]);
    });

    it('are shown by their codes where they print alike', async () => {
      const { warnings } = await run(COUNT, { 't.jsonl': lines('id', ['é', ...many, 'e\u0301']) });
      expect(warnings).toEqual([expect.stringContaining('"e\\u0301" and "\\u00e9"')]);
    });

    it('are found across the two sides of a join', async () => {
      const files = { 't.csv': 'id,x\nana,1\nbo,2\n', 'u.csv': 'id,y\nAna,1\nbo,2\n' };
      expect((await run('join: { table: u, on: id }', files)).warnings).toEqual([
        expect.stringMatching(/"ana" in .*"t" and "Ana" in .*"u"/),
      ]);
    });

    it('draw no warning once a step has made them one', async () => {
      const steps = `derive: { id: lower(trim(id)) }, ${COUNT}`;
      expect(await run(steps, { 't.csv': 'id,x\nweb,1\nWEB,2\n' })).toEqual({
        rows: [{ id: 'web', n: 2 }],
        warnings: [],
      });
    });
  });

  it.each([
    ['aggregate: { features: { most: { agg: max, of: x } } }', ['3', '12'], 1],
    ['aggregate: { features: { most: { agg: max, of: x } } }', ['-1', '-2'], 1],
    [`filter: "x < '5'"`, ['3', '12', ''], 1],
    [`filter: "x < '5'"`, ['03', '12'], 0],
    ['filter: x > 5', ['3', '12'], 0],
  ])('%s warns where quoted numbers %j would be misordered', async (step, values, count) => {
    const { warnings } = await run(step, { 't.jsonl': lines('x', values) });
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining('numbers as text')));
  });

  it("names the option for Excel's day numbers, which then reads them", async () => {
    const steps = 'derive: { h: hour(at), d: day(at) }, select: [h, d]';
    const files = { 't.csv': 'id,at\n1,45322.583333333336\n' };
    expect((await failureOf(() => run(steps, files))).message).toContain('dateFormat: excel');
    const declared = () => run(steps, files, { 'tables.t.types': { at: 'timestamp' } });
    expect((await failureOf(declared)).message).toContain('"dateFormat" to "excel"');
    const { rows } = await run(steps, files, { 'tables.t.dateFormat': 'excel' });
    expect(rows).toEqual([{ h: 14, d: 31 }]);
  });

  it('names the options for a header that is spelt for people', async () => {
    const { message } = await failureOf(() =>
      run('select: [sold_at]', { 't.csv': 'id,Sold At\n1,2' }),
    );
    expect(message).toContain('rename: { "Sold At": "sold_at" }');
    expect(message).toContain('names: ["id", "sold_at"] and skipRows: 1');
  });
});
