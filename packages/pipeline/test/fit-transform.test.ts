import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import {
  fitSpec,
  overrideSpec,
  parseSpec,
  prepareSpec,
  runSpec,
  transformSpec,
} from '../src/index.js';
import { loadManifest, loadSpec, loadState } from '../src/node/index.js';
import { failureOf, folderWith, sales } from './tables.js';

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const onWarning = () => {};
const spec = await loadSpec(fixture('features.yaml'));
const state = JSON.parse(JSON.stringify(await fitSpec(spec, { tables: { sales }, onWarning })));
const june = overrideSpec(spec, { snapshot: '2024-06-30' });
const rows = [
  { id: 'x', at: '2024-06-01', kind: 'shop', amount: 5 },
  { id: 'x', at: '2024-06-02T10:00:00Z', kind: 'new', amount: 2.5 },
];
const later = table({
  id: ['x', 'x'],
  at: rows.map(({ at }) => at),
  kind: ['shop', 'new'],
  amount: [5, 2.5],
});
const scored = [{ id: 'x', spend: 7.5, spend_kind_shop: 5, spend_kind_web: 0 }];

describe('fit and transform', () => {
  it('trains with labels, on the rows that they pick', async () => {
    expect((await runSpec(spec, { tables: { sales }, onWarning })).objects()).toEqual([
      { id: 'b', spend: 1, spend_kind_shop: 0, spend_kind_web: 1, next: 2, large: false },
    ]);
  });

  it('scores all rows with the fitted columns, and without what sees the future', async () => {
    const codes: string[] = [];
    const result = await transformSpec(june, state, {
      tables: { sales: later },
      onWarning: ({ code }) => codes.push(code),
    });
    expect(result.objects()).toEqual(scored);
    expect(codes).toEqual(['LABEL_STEP_SKIPPED']);
  });

  it.each([
    ['runSpec', 'state', (options) => runSpec(spec, { ...options, state })],
    ['fitSpec', 'state', (options) => fitSpec(spec, { ...options, state })],
    ['transformSpec', 'state', (options) => transformSpec(spec, state, { ...options, state })],
    ['prepareSpec', 'engine', () => prepareSpec(spec, state, { scored: [], engine: 'duckdb' })],
    ['overrideSpec', 'snapshotDate', () => overrideSpec(spec, { snapshotDate: '2024-06-30' })],
    ['runSpec', 'resolver', (options) => runSpec(spec, { ...options, files: { resolver() {} } })],
  ])('%s refuses the option %s, which it would not honour', async (_, option, call) => {
    const failure = await failureOf(() => call({ tables: { sales }, onWarning }));
    expect(failure.message).toContain(`Unknown option "${option}"`);
  });

  it('prepareSpec asks which tables are scored', async () => {
    expect((await failureOf(() => prepareSpec(spec, state))).fix).toContain('{ scored: [');
  });

  it('accepts another layout, description, output and order of options', async () => {
    const set = {
      output: 'x.csv',
      'steps.aggregate.features.spend': { description: 'Paid', of: 'amount', agg: 'sum' },
    };
    const result = await transformSpec(overrideSpec(june, { set }), state, {
      tables: { sales: later },
      onWarning,
    });
    expect(result.objects()).toEqual(scored);
  });

  it.each([
    [
      'another spec',
      { 'steps.aggregate.features.spend.agg': 'mean' },
      state,
      'fitted with another spec',
    ],
    ['another time zone', { timeZone: 'Asia/Tokyo' }, state, 'fitted with another spec'],
    ['a newer version', {}, { ...state, version: 3 }, 'upgrade'],
    ['a damaged file', {}, { ...state, steps: 3 }, 'damaged at "steps"'],
    ['nowhere', {}, undefined, 'There is no Featureloom state'],
  ])('refuses state from %s before opening a file', async (_, set, given, message) => {
    const error = await failureOf(() => transformSpec(overrideSpec(spec, { set }), given));
    expect([error.code, error.message]).toEqual([
      'INVALID_STATE',
      expect.stringContaining(message),
    ]);
  });

  it.each(['memory', 'duckdb'] as const)(
    'gives a small file the types of training, on %s',
    async (engine) => {
      const at = folderWith({
        'old.csv': 'code,x\nA,1.5\n1.10,2\n1.10,2\n',
        'new.csv': 'code,x\n1.10,7\n',
      });
      const indexing = parseSpec(
        'tables: { t: none.csv }\nsteps: [{ transform: [{ op: index, of: code }] }]',
      );
      const on = (name: string) => overrideSpec(indexing, { tables: { t: at(name) } });
      const result = await transformSpec(on('new.csv'), await fitSpec(on('old.csv')), { engine });
      expect(result.objects()).toEqual([{ code: 0, x: 7 }]);
      expect(result.column('x')).toHaveProperty('type', 'float');
    },
  );
});

describe('prepareSpec', () => {
  it('scores rows and tables as the batch does, call after call', async () => {
    const scorer = await prepareSpec(june, state, { scored: ['sales'], onWarning });
    for (const given of [rows, later, rows])
      expect((await scorer.score({ sales: given })).objects()).toEqual(scored);
    expect((await scorer.score({ sales: [] })).columnNames()).toEqual(Object.keys(scored[0]));
    const failure = (given: object) => failureOf(() => scorer.score({ sales: [given as never] }));
    expect((await failure({ ...rows[0], amount: 'lots' })).message).toContain('"lots"');
    expect((await failure({ id: 'x', at: '2024-06-01', kind: 'web' })).message).toContain(
      'Unknown column "amount"',
    );
  });

  it('reads the other tables once', async () => {
    const at = folderWith({ 'kinds.csv': 'kind,fee,note\nweb,1,a\nshop,2,b\n' });
    const steps = [{ join: { table: 'kinds', on: 'kind' } }, { select: ['id', 'fee'] }];
    const joining = { tables: { kinds: at('kinds.csv') }, input: 'sales', steps };
    const fitted = await fitSpec(joining, { tables: { sales }, onWarning });
    const scorer = await prepareSpec(joining, fitted, { scored: ['sales'], onWarning });
    rmSync(at('kinds.csv'));
    expect((await scorer.score({ sales: [rows[0]] })).objects()).toEqual([{ id: 'x', fee: 2 }]);
  });
});

describe('files of version 1 still open', () => {
  it('state', async () => {
    const stored = await loadState(fixture('state-1.json'));
    expect(
      (await transformSpec(june, stored, { tables: { sales: later }, onWarning })).objects(),
    ).toEqual(scored);
  });

  it('state of each fitted step', async () => {
    const steps = await loadSpec(fixture('fitted-steps.yaml'));
    const stored = await loadState(fixture('fitted-steps-state-1.json'));
    const at = [new Date(0), new Date(0)];
    const given = table({ id: ['a', 'x'], at, kind: ['WEB', 'shop'], amount: [null, 500] });
    const result = await transformSpec(steps, stored, { tables: { sales: given }, onWarning });
    // Training saw 10, 20, 1, 2 and 100, clipped to 47. The lambda is SciPy's.
    const [deviation, lambda] = [Math.sqrt(358.5), 0.0737233858];
    const scaled = (amount: number) => ({
      amount,
      z: expect.closeTo((amount - 16) / deviation, 9),
      normal: expect.closeTo((amount ** lambda - 1) / lambda, 5),
    });
    const hot = (shop: number) => ({ kind_phone: 0, kind_shop: shop, kind_web: 0 });
    expect(result.objects()).toEqual([
      { id: 'a', kind: 'remote', ...scaled(15), band: 0, code: 3, ...hot(0) },
      { id: 'x', kind: 'other', ...scaled(47), band: 1, code: 2, ...hot(1) },
    ]);
  });

  it('manifest, while a newer one is refused', async () => {
    const manifest = await loadManifest(fixture('manifest-1.json'));
    expect(manifest.inputs[0]).toMatchObject({ table: 'sales', rowCount: 5 });
    const newer = folderWith({ 'm.json': JSON.stringify({ ...manifest, version: 2 }) })('m.json');
    expect((await failureOf(() => loadManifest(newer))).message).toContain('version 2');
  });
});
