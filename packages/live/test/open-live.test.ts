import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fitSpec, runSpec } from '@featureloom/pipeline';
import { loadSpec, openArtifact, packArtifact } from '@featureloom/pipeline/node';
import { from } from 'arquero';
import { open as openDatabase } from 'lmdb';
import { describe, expect, it } from 'vitest';
import { HISTORY, dayOf, fitted, hour, payment, specOf, types } from './payments.js';
import { usesStores } from './stores.js';

const { newFolder, open } = usesStores();

const snapshot = {
  by: 'card',
  time: 'time',
  snapshot: '2024-06-01',
  features: { n: { agg: 'count' } },
};
const withSteps = (...steps: object[]) => ({ ...specOf(), steps });

describe('steps that need other keys', () => {
  const rank = { window: { orderBy: 'time', features: { place: { op: 'rank' } } } };
  const joining = (...steps: object[]) => ({
    ...withSteps({ join: { table: 'other', on: 'id', prefix: 'other_' } }),
    tables: { payments: { types }, other: { input: 'payments', steps } },
  });
  const { snapshot: day, ...timeless } = snapshot;
  const lag = {
    window: { by: 'card', orderBy: 'snapshot', features: { before: { op: 'lag', of: 'n' } } },
  };
  const milestones = { by: 'card', time: 'time', baseDate: day, months: [1] };

  it.each([
    ['window step 2', specOf({}, {}, [rank])],
    ['limit step 2', specOf({}, {}, [{ limit: 1 }])],
    [
      'group step 2',
      withSteps({ aggregate: snapshot }, { group: { features: { all: { agg: 'sum', of: 'n' } } } }),
    ],
    ['window step 2', withSteps({ aggregate: { ...timeless, snapshots: [day] } }, lag)],
    ['aggregate step 1', withSteps({ aggregate: timeless })],
    ['resample step 1', withSteps({ resample: { ...timeless, every: '1d' } })],
    ['milestones step 1', withSteps({ milestones })],
    ['window step 1 of table "other"', joining(rank)],
    ['limit step 1 of table "other"', joining({ limit: 2 })],
    [
      'join step 1',
      { ...joining(), steps: [{ join: { table: 'other', on: 'id', prefix: 'o', how: 'full' } }] },
    ],
  ])('%#: refuses %s', async (step, spec) => {
    await expect(open(...(await fitted(spec)))).rejects.toThrow(
      `The ${step} cannot be answered live`,
    );
  });
});

it('refuses a time of day in a column of days, and warns where a row must count itself', async () => {
  const aggregate = {
    events: 'payments',
    by: 'card',
    time: 'day',
    cutoffs: { time: 'day' },
    includeCutoff: true,
    features: snapshot.features,
  };
  const spec = { tables: { payments: { types: { day: 'date' } } }, steps: [{ aggregate }] };
  const state = await fitSpec(spec, {
    tables: { payments: from([{ card: 'a', day: '2024-06-01' }]) },
  });
  const codes = [];
  const live = await open(spec, { state, onWarning: ({ code }) => codes.push(code) });
  expect(codes).toEqual(['ADD_BEFORE_GET']);
  await expect(live.add('payments', [{ card: 'a', day: '2024-06-02T09:30:00Z' }])).rejects.toThrow(
    'which is no date',
  );
});

describe('bad input', async () => {
  const live = await open(...(await fitted(specOf(), { onWarning: () => undefined })));
  const row = payment(4, 'a', 1);
  const without = (name: string) =>
    Object.fromEntries(Object.entries(row).filter(([own]) => own !== name));

  it.each([
    [
      [row, { ...row, time: '31/01/2024' }],
      'index 1 has "31/01/2024" as "time", which is no timestamp',
    ],
    [[{ ...row, time: 1717200000 }], 'index 0 has 1717200000 as "time", which is no timestamp'],
    [[{ ...row, time: new Date(NaN) }], 'index 0 has an invalid Date as "time"'],
    [[{ ...row, id: 1.5 }], 'index 0 has 1.5 as "id", which is no integer'],
    [[{ ...row, id: '1.2' }], 'index 0 has "1.2" as "id", which is no integer'],
    [[{ ...row, id: '007' }], 'index 0 has "007" as "id", which is no integer'],
    [[{ ...row, amount: true }], 'index 0 has true as "amount", which is no float'],
    [[{ ...row, amount: '9007199254740993' }], 'which is no float as it stands'],
    [[{ ...row, id: 2 ** 60 }], 'which is too large to be exact'],
    [[{ ...row, card: { id: 7 } }], 'index 0 has an object as "card", which is no string'],
    [[row, without('id')], 'index 1 has null as its key "id"'],
    [[without('amount')], 'index 0 lacks the column "amount"'],
    [
      [row, { ...without('amount'), amout: 1 }],
      'index 1 lacks the column "amount", and has the unknown "amout"',
    ],
    [[row, null], 'index 1 is no object'],
    [row, 'The rows are not a list'],
    [new Array(100_001).fill(row), 'The limit of 100,000 rows in one add is exceeded'],
  ])('%#: names the row, the column and the value', async (rows, message) => {
    await expect(live.add('payments', rows as never)).rejects.toThrow(message);
    expect(await dayOf(live, 'a', 2)).toEqual([0, 0]);
  });

  it.each([
    [() => live.add('payment', [row]), 'Unknown table "payment". Did you mean "payments"?'],
    [
      () => live.get(new Array(10_001).fill(row)),
      'The limit of 10,000 rows in one get is exceeded',
    ],
    [() => live.get([without('shop')]), 'lacks the column "shop"'],
    [() => live.get([row], { at: hour(1) }), '"at" has no meaning for a spec without snapshots'],
    [() => live.remove('payments', {}), 'A value to remove rows by is missing'],
    [() => live.remove('payments', { card: undefined }), 'A value to remove rows by is missing'],
    [() => live.remove('payments', { shop: 's1' }), 'Unknown column "shop" in the stored columns'],
    [() => open(specOf(), { stor: 'x' } as never), 'Did you mean "store"?'],
    [
      async () => open(...(await fitted(specOf(), { retain: '90' }))),
      '"90" is not a valid duration',
    ],
    [async () => open(...(await fitted(specOf(), { store: 's3://x' }))), 'a URL of another kind'],
  ])('%#: refuses a wrong call', (call, message) => expect(call()).rejects.toThrow(message));

  it('refuses text that is no time, where fitting saw times as text', async () => {
    const asText = (own) => ({
      ...own,
      time: own.time.toISOString(),
      known: own.time.toISOString(),
    });
    const spec = specOf({ knownAt: 'known' }, { types: {} });
    const own = await open(...(await fitted(spec, {}, HISTORY.map(asText))));
    for (const column of ['time', 'known']) {
      const rows = [asText(row), { ...asText(row), [column]: 'soon' }];
      await expect(own.add('payments', rows)).rejects.toThrow(
        `index 1 has a wrong "${column}": "soon"`,
      );
    }
  });

  it('refuses calls once it is closed, but finishes those under way', async () => {
    const request = await fitted(specOf(), { store: newFolder() });
    const own = await open(...request);
    await Promise.all([own.load(), own.close()]);
    await expect(dayOf(own, 'a', 1)).rejects.toThrow('The store is closed');
    expect(await dayOf(await open(...request), 'a', 1)).toEqual([1, 10]);
  });
});

it('warns where "retain" can let go of nothing', async () => {
  const codes: string[] = [];
  const options = { retain: '1h', onWarning: ({ code }) => codes.push(code) };
  const live = await open(...(await fitted(specOf({ windows: ['24h', 'all'] }), options)));
  await live.load();
  expect([codes, await dayOf(live, 'a', 1)]).toEqual([['RETAIN_KEEPS_ALL'], [1, 10]]);
});

it('warns once of a store that was never filled', async () => {
  const codes: string[] = [];
  const live = await open(
    ...(await fitted(specOf(), { onWarning: ({ code }) => codes.push(code) })),
  );
  expect([await dayOf(live, 'a', 1), await dayOf(live, 'b', 1)]).toEqual([
    [0, 0],
    [0, 0],
  ]);
  expect(codes).toEqual(['STORE_EMPTY']);
});

it('takes both zeros for one key', async () => {
  const live = await open(...(await fitted(specOf({ by: 'amount' }))));
  await live.add(
    'payments',
    [0, -0, 0.5].map((amount, id) => payment(id, 'a', 0, amount)),
  );
  expect(await live.get([payment(9, 'a', 1, -0)])).toMatchObject([{ n_24h: 2 }]);
});

it('joins features of the same cutoffs to each other', async () => {
  const [byCard, byShop] = ['card', 'shop'].map(
    (by) => specOf({ by, features: { [`of_${by}`]: { agg: 'count' } } }).steps,
  );
  const other = { input: 'payments', steps: [...byShop, { select: ['id', 'of_shop_24h'] }] };
  const spec = {
    ...withSteps(...byCard, { join: { table: 'other', on: 'id' } }),
    tables: { payments: { types }, other },
  };
  const live = await open(...(await fitted(spec)));
  await live.load();
  expect(await live.get([payment(9, 'a', 22)])).toMatchObject([{ of_card_24h: 2, of_shop_24h: 3 }]);
});

it('gives a table with a key its last row of each in a batch run too', async () => {
  const run = (...rows: object[]) =>
    runSpec(withSteps(), { tables: { payments: from([...HISTORY, ...rows]) } });
  expect((await run(payment(1, 'c', 0))).array('card')).toEqual(['a', 'b', 'c']);
  await expect(run({ ...HISTORY[0], id: null })).rejects.toThrow(
    'The key "id" is null in 1 of the rows',
  );
});

describe('files', async () => {
  const folder = newFolder();
  const path = join(folder, 'features.yaml');
  writeFileSync(
    path,
    JSON.stringify(specOf({}, { key: 'id', path: 'payments.csv', types: { amount: 'float' } })),
  );
  writeFileSync(
    join(folder, 'payments.csv'),
    'id,card,shop,time,amount\n1,007,s1,2024-06-01 00:00,10\n',
  );
  const spec = await loadSpec(path);
  const state = await fitSpec(spec);

  it('fits a spec that comes without state', async () => {
    const live = await open(spec);
    await live.load();
    expect(await dayOf(live, '007', 1)).toEqual([1, 10]);
  });

  it('opens no table before load', async () => {
    const live = await open(specOf({}, { key: 'id', path: join(folder, 'gone.csv') }), { state });
    await live.add('payments', HISTORY);
    await expect(live.load()).rejects.toThrow('gone.csv');
    expect(await dayOf(live, 'a', 22)).toEqual([2, 15]);
  });

  it('loads the partitions that the snapshot of training does not reach', async () => {
    const path = newFolder();
    for (const day of ['2024-01-01', '2024-06-01', '2024-09-01']) {
      mkdirSync(join(path, `day=${day}`));
      writeFileSync(join(path, `day=${day}`, 'part.csv'), 'card\na\n');
    }
    const aggregate = { ...snapshot, time: 'day', windows: ['7d'] };
    const live = await open({
      tables: { payments: { path, partitionBy: 'day' } },
      steps: [{ aggregate }],
    });
    await live.load();
    for (const at of ['2024-01-02', '2024-09-02'])
      expect(await live.get([{ card: 'a' }], { at })).toEqual([{ card: 'a', n_7d: 1 }]);
  });

  it('takes an artifact', async () => {
    const bytes = await packArtifact(path, {
      state,
      include: ['payments'],
    });
    const live = await open(await openArtifact(bytes));
    await live.load();
    expect(await dayOf(live, '007', 1)).toEqual([1, 10]);
  });

  it('takes no folder of other things for a store', () =>
    expect(open(spec, { state, store: folder })).rejects.toThrow('is no live store'));
});

describe('the stored format', () => {
  const copyOfSample = () => {
    const store = newFolder();
    cpSync(new URL('fixtures/store-1', import.meta.url), store, { recursive: true });
    return store;
  };
  const spec = specOf({}, { key: ['shop', 'id'] });

  // It has the history, and for each i below 200 the payment 100 + i of i by "many", at i / 10 hours.
  it('opens version 1', async () => {
    const live = await open(...(await fitted(spec, { store: copyOfSample() })));
    expect([await dayOf(live, 'a', 22), await dayOf(live, 'many', 10)]).toEqual([
      [2, 15],
      [100, 4950],
    ]);
    await live.add('payments', [payment(199, 'a', 1, 1)]);
    expect([await dayOf(live, 'a', 22), await dayOf(live, 'many', 10)]).toEqual([
      [3, 16],
      [99, 4851],
    ]);
  });

  it('refuses a later version', async () => {
    const store = copyOfSample();
    const database = openDatabase({ path: store, noSubdir: false, encoding: 'string' });
    await database.put('head', database.get('head').replace('"version":1', '"version":2'));
    await database.close();
    await expect(open(...(await fitted(spec, { store })))).rejects.toThrow(
      'The live store has version 2. This Featureloom reads up to version 1: upgrade it.',
    );
  });
});
