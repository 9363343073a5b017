// One suite for all three stores.
import { from } from 'arquero';
import { describe, expect, it } from 'vitest';
import { HISTORY, dayOf, fitted, hour, payment, specOf } from './payments.js';
import { STORE_KINDS, isAvailable, usesStores } from './stores.js';

const { newStore, open } = usesStores();

describe.each(STORE_KINDS.filter(isAvailable))('%s', (kind) => {
  const start = async (spec?: object, options: object = {}, rows?: object[]) => {
    const live = await open(
      ...(await fitted(spec, { store: await newStore(kind), ...options }, rows)),
    );
    await live.load();
    return live;
  };

  it('gives the asked row and its features, and stores nothing', async () => {
    const live = await start();
    const asked = { id: 9, card: 'a', shop: 's2', time: '2024-06-01T21:00:00Z', amount: 80 };
    const wanted = { ...asked, time: hour(21), n_24h: 2, spend_24h: 15 };
    expect(await live.get([asked, asked])).toEqual([wanted, wanted]);
    expect(await dayOf(live, 'a', 22)).toEqual([2, 15]);
    expect(await live.get([])).toEqual([]);
  });

  it('lets an event leave its window at the very instant', async () => {
    const live = await start();
    const counts = await live.get(
      ['00:00:00', '00:00:00.000001'].map((time) => ({
        ...payment(0, 'a', 0),
        time: `2024-06-02T${time}Z`,
      })),
    );
    expect(counts.map((row) => row.n_24h)).toEqual([2, 1]);
  });

  it('counts a retry once, and moves a corrected row to its new key', async () => {
    const live = await start();
    await Promise.all([1, 2, 3].map(() => live.add('payments', [payment(4, 'a', 1, 100)])));
    expect(await dayOf(live, 'a', 22)).toEqual([3, 115]);
    await live.add('payments', [payment(1, 'b', 2, 11)]);
    expect([await dayOf(live, 'a', 22), await dayOf(live, 'b', 22)]).toEqual([
      [2, 105],
      [2, 18],
    ]);
  });

  it('keeps keys apart whatever characters they hold', async () => {
    const long = 'x'.repeat(5000);
    const cards = [
      '',
      'null',
      '"',
      'a,b',
      '{a}',
      '*',
      '\0',
      '\ud800',
      '\ufffd',
      '__proto__',
      `${long}1`,
      `${long}2`,
    ];
    const live = await start();
    await live.add(
      'payments',
      [...cards, null].map((card, index) => payment(10 + index, card, 0, index)),
    );
    for (const [index, card] of cards.entries())
      expect(await dayOf(live, card, 1)).toEqual([1, index]);
    expect(await dayOf(live, null, 1)).toEqual([0, 0]);
  });

  it('keeps 64-bit integers exact, as keys and in sums', async () => {
    const features = { ids: { agg: 'sum', of: 'id' } };
    const live = await start(specOf({ features }));
    const ids = [2n ** 60n, 2n ** 60n + 1n, 2n ** 52n, 2n ** 52n + 1n];
    const rows = ids.map((id, index) => ({ ...payment(0, index < 2 ? 'c' : 'd', 0), id }));
    await live.add('payments', [...rows, { ...rows[0], id: String(ids[0]) }]);
    const sums = await live
      .get([payment(0, 'c', 1)])
      .then(async (one) => [...one, ...(await live.get([payment(0, 'd', 1)]))]);
    expect(sums.map((row) => row.ids_24h)).toEqual([2n ** 61n + 1n, 2n ** 53n + 1n]);
  });

  it('removes by an index, by the key and by any stored column', async () => {
    const live = await start();
    await live.add('payments', [
      payment(4, 'b', 1, 5),
      payment(5, 'b', 2, 3),
      payment(6, 'b', 3, 2),
    ]);
    expect(await live.remove('payments', { amount: 5 })).toBe(2);
    expect(await live.remove('payments', { id: 5, card: 'a' })).toBe(0);
    expect(await live.remove('payments', { id: 5 })).toBe(1);
    expect(await live.remove('payments', { card: 'a' })).toBe(1);
    expect([await dayOf(live, 'a', 22), await dayOf(live, 'b', 22)]).toEqual([
      [0, 0],
      [2, 9],
    ]);
  });

  it('takes all rows of a batch or none', async () => {
    const live = await start();
    const rows = [payment(4, 'a', 1), { ...payment(5, 'a', 2), amount: '12,5' }];
    await expect(live.add('payments', rows)).rejects.toMatchObject({
      code: 'INVALID_DATA',
      path: [1, 'amount'],
      message:
        'The row at index 1 has "12,5" as "amount", which is no float, in table "payments". Mend the value.',
    });
    expect(await dayOf(live, 'a', 22)).toEqual([2, 15]);
  });

  it('keeps the order of writes that are not awaited, and the fault of one to itself', async () => {
    const live = await start();
    const outcomes = await Promise.allSettled([
      live.add('payments', [payment(4, 'a', 1, 100)]),
      live.add('payments', [payment(5, 'a', 1), { ...payment(6, 'a', 1), time: 'soon' }]),
      live.add('payments', [payment(4, 'a', 1, 200), payment(7, 'a', 1, 400)]),
      live.remove('payments', { id: 7 }),
      live.add('payments', [payment(7, 'a', 1, 800)]),
    ]);
    expect(outcomes.flatMap(({ status }, call) => (status === 'rejected' ? call : []))).toEqual([
      1,
    ]);
    expect(await dayOf(live, 'a', 22)).toEqual([4, 1015]);
  });

  it('loads again without counting twice, and keeps what was added', async () => {
    const live = await start();
    await live.add('payments', [payment(2, 'a', 20, 6), payment(4, 'a', 1, 100)]);
    await live.load();
    expect(await dayOf(live, 'a', 22)).toEqual([3, 116]);
    await live.load({ dropAdded: true });
    expect(await dayOf(live, 'a', 22)).toEqual([2, 15]);
  });

  it('keeps what is added while it loads, and warns where that may count twice', async () => {
    const codes: string[] = [];
    const live = await start(specOf({}, {}), { onWarning: ({ code }) => codes.push(code) });
    const adding: Promise<void>[] = [];
    await live.load({
      onProgress({ task }) {
        if (task.startsWith('Storing'))
          adding.push(live.add('payments', [payment(4, 'a', 1, 100)]));
      },
    });
    await Promise.all(adding);
    expect(await dayOf(live, 'a', 22)).toEqual([3, 115]);
    expect(codes).toEqual(['ADDED_ROWS_KEPT']);
  });

  it('stays as it was when a load is stopped', async () => {
    const live = await start();
    await live.remove('payments', { id: 1 });
    const controller = new AbortController();
    const onProgress = ({ task }) =>
      task.startsWith('Loading') && controller.abort(new Error('Enough'));
    await expect(live.load({ signal: controller.signal, onProgress })).rejects.toThrow('Enough');
    await live.load({ unlessLoaded: true });
    expect(await dayOf(live, 'a', 22)).toEqual([1, 5]);
  });

  it('lets go of old events, and refuses the cutoffs that would need them', async () => {
    const live = await start(specOf(), { retain: '48h' });
    await live.add('payments', [payment(4, 'c', 92), payment(5, 'c', 24 * 365 * 500)]);
    expect(await dayOf(live, 'a', 44)).toEqual([1, 5]);
    await expect(dayOf(live, 'a', 43.9)).rejects.toThrow(
      'The cutoff 2024-06-02T19:54:00Z is earlier than "retain" allows in table "payments". Ask for 2024-06-02T20:00:00Z or later.',
    );
    expect(await live.remove('payments', { card: 'a' })).toBe(1);
  });

  describe.runIf(kind !== 'memory')('with another spec', () => {
    const reopen = async (spec: object, first: object = {}) => {
      const store = await newStore(kind);
      const old = await start(specOf(), { store, ...first });
      await old.add('payments', [payment(4, 'a', 1, 100)]);
      const codes: string[] = [];
      const options = { store, onWarning: ({ code }) => codes.push(code) };
      return { old, codes, live: await open(...(await fitted(spec, options))) };
    };

    it('reuses the stored columns, and both specs see what either adds', async () => {
      const features = { latest: { agg: 'last', of: 'card' } };
      const { old, live, codes } = await reopen(specOf({ by: 'amount', features }));
      await old.add('payments', [payment(5, 'e', 2, 100)]);
      await live.add('payments', [payment(6, 'a', 1, 1000)]);
      const found = await live.get([payment(0, 'z', 1.5, 100), payment(0, 'z', 3, 100)]);
      expect(found.map((row) => row.latest_24h)).toEqual(['a', 'e']);
      expect(await dayOf(old, 'a', 22)).toEqual([4, 1115]);
      expect(codes).toEqual([]);
    });

    it('needs a load for another column, which drops no added row unasked', async () => {
      const { old, live, codes } = await reopen(specOf({ by: 'shop' }));
      expect(codes).toEqual(['STORE_NEEDS_LOAD']);
      await expect(dayOf(live, 'a', 22)).rejects.toThrow(
        'has no string column "shop". Call load() again.',
      );
      await expect(live.load()).rejects.toThrow("The store's added rows cannot be kept");
      expect(await dayOf(old, 'a', 22)).toEqual([3, 115]);
      await live.load({ dropAdded: true });
      expect(await dayOf(live, 'a', 22)).toEqual([3, 22]);
      await expect(dayOf(old, 'a', 22)).rejects.toThrow('Call load() again.');
    });

    it('refuses a window that reaches what "retain" has let go of', async () => {
      const { live } = await reopen(specOf({ windows: ['7d'] }), { retain: '1h' });
      await expect(live.get([payment(0, 'a', 22)])).rejects.toThrow(
        'rows that "retain" has let go of',
      );
    });
  });

  it('answers for keys at any instant, with zeros and nulls where there is no event', async () => {
    const features = { n: { agg: 'count' }, top: { agg: 'max', of: 'amount' } };
    const aggregate = {
      by: 'card',
      time: 'time',
      snapshot: '2024-06-01',
      windows: ['1h', 'all'],
      features,
    };
    const live = await start(
      { ...specOf(), steps: [{ aggregate }] },
      { tables: { payments: from(HISTORY) } },
    );
    expect(await live.get([{ card: 'new' }, { card: 'a' }], { at: '2024-06-01T20:30' })).toEqual([
      { card: 'new', n_1h: 0, top_1h: null, n_all: 0, top_all: null },
      { card: 'a', n_1h: 1, top_1h: 5, n_all: 2, top_all: 10 },
    ]);
    await live.add('payments', [{ ...payment(4, 'a', 0), time: new Date(Date.now() - 1000) }]);
    expect(await live.get([{ card: 'a' }])).toMatchObject([{ n_1h: 1, n_all: 3 }]);
  });
});
