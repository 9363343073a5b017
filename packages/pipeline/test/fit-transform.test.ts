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
  at: rows.map(({ at }) => new Date(at)),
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
    ['a newer version', {}, { ...state, version: 2 }, 'upgrade'],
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

  it('manifest, while a newer one is refused', async () => {
    const manifest = await loadManifest(fixture('manifest-1.json'));
    expect(manifest.inputs[0]).toMatchObject({ table: 'sales', rowCount: 5 });
    const newer = folderWith({ 'm.json': JSON.stringify({ ...manifest, version: 2 }) })('m.json');
    expect((await failureOf(() => loadManifest(newer))).message).toContain('version 2');
  });
});
