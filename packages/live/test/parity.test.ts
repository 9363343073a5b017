// The contract: whatever has happened to a store, `get` gives what the batch engine does on the
// tables as they would be by then.
import { TZDate } from '@date-fns/tz';
import { fitSpec, overrideSpec, transformSpec } from '@featureloom/pipeline';
import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../tools/conformance/src/random.js';
import { DAYS, TYPES, ends, randomRow, randomSpec } from './random-specs.js';
import { STORE_KINDS, isAvailable, usesStores } from './stores.js';

const { newStore, open } = usesStores();

const SEEDS = Number(process.env.LIVE_SEEDS ?? 70);
const STORED = ['payments', 'refunds', 'shops', 'tiers'] as const;
const quiet = { aggregates: [ends], onWarning: () => undefined };

type Row = Record<string, unknown>;

function tablesOf(rows: Record<string, Row[]>) {
  const tableOf = (name: string) => {
    const columns = Object.keys(TYPES[name] ?? TYPES.payments);
    return table(
      Object.fromEntries(columns.map((own) => [own, rows[name].map((row) => row[own])])),
    );
  };
  return Object.fromEntries(Object.keys(rows).map((name) => [name, tableOf(name)]));
}

function expectClose(found: Row[], wanted: Row[]) {
  const isClose = (one: unknown, other: unknown) =>
    typeof one === 'number' &&
    typeof other === 'number' &&
    Math.abs(one - other) <= 1e-9 * Math.max(1, Math.abs(other));
  const entries = (rows: Row[]) => rows.map((row) => Object.entries(row));
  const rounded = entries(found).map((row, index) =>
    row.map(([name, value]) => [
      name,
      isClose(value, wanted[index]?.[name]) ? wanted[index][name] : value,
    ]),
  );
  expect(rounded).toEqual(entries(wanted));
}

async function runHistory(seed: number, store: string | undefined) {
  const random = new Random(seed);
  const { shape, spec, batch, by } = randomSpec(random, seed);
  let nextId = 0;
  const some = (name: keyof typeof TYPES, count: number): Row[] =>
    random.list(count, () => randomRow(random, name, nextId++));
  // The longest give trees of three levels.
  const payments = some('payments', random.pick([40, 40, 400, 4000]));
  const rows = {
    payments,
    refunds: some('refunds', 20),
    shops: some('shops', 5),
    tiers: some('tiers', 9),
  };
  const training = { ...quiet, tables: tablesOf({ ...rows, asked: payments }) };
  const state = await fitSpec(spec, training);
  // The two specs learn the same, if the asked rows are the payments.
  const batchState = batch === spec ? state : await fitSpec(batch, training);
  const names = STORED.filter((name) => state.tables.some((own) => own.name === name));
  const start = () => open(spec, { ...training, state, store });
  let live = await start();
  await live.load();
  const other = store ? await start() : live;

  async function compare() {
    const reader = random.pick([live, other]);
    const asked = some('payments', 6);
    const options = { ...quiet, tables: tablesOf({ ...rows, asked }) };
    if (shape.endsWith('cutoffs')) {
      const wanted = await transformSpec(batch, batchState, options);
      return expectClose(await reader.get(asked), wanted.objects() as Row[]);
    }
    const snapshot = random.pick(DAYS);
    const [year, month, day] = snapshot.split('-').map(Number);
    const at = new Date(+new TZDate(year, month - 1, day + 1, spec.timeZone));
    const all = await transformSpec(overrideSpec(batch, { snapshot }), batchState, options);
    const wanted = (all.objects() as Row[])
      .filter((row) => by.every((name) => row[name] !== null))
      .reverse();
    const keys = wanted.map((row) => Object.fromEntries(by.map((name) => [name, row[name]])));
    return expectClose(await reader.get(keys, { at }), wanted);
  }

  async function add() {
    const name = random.pick([...names, 'payments', 'payments'] as const);
    const added = some(name, name === 'payments' ? random.pick([1, 1, 5, 150]) : 2);
    const earlier = random.sample(rows[name], 2);
    // One is repeated, and one is corrected.
    if (earlier.length === 2 && name === 'payments')
      added.push(earlier[0], { ...some(name, 1)[0], id: earlier[1].id });
    await random.pick([live, other]).add(name, added);
    rows[name] = [...rows[name], ...added];
  }

  async function remove() {
    const name = random.pick(names);
    const key = [spec.tables[name].key ?? []].flat();
    const keyOf = (row: Row) => JSON.stringify(key.map((column) => row[column]));
    const last = new Map(rows[name].map((row, index) => [keyOf(row), index]));
    const held = rows[name].filter(
      (row, index) => key.length === 0 || last.get(keyOf(row)) === index,
    );
    const column = random.pick(
      {
        payments: ['amount', ...key, ...by.filter((own) => own in TYPES.payments)],
        shops: ['shop'],
        refunds: ['amount'],
      }[name] ?? ['card'],
    );
    const value = random.pick(held)?.[column] ?? null;
    const removed = await live.remove(name, { [column]: value }).catch((error) => {
      // Where a union leaves refunds without the key, no feature reads them, and little of them is stored.
      expect([name, error.code]).toEqual(['refunds', 'UNKNOWN_COLUMN']);
    });
    if (removed === undefined) return;
    rows[name] = held.filter((row) => row[column] !== value);
    expect(removed).toBe(held.length - rows[name].length);
  }

  async function restart() {
    if (!store) return;
    await live.close();
    live = await start();
  }

  for (let round = 0; round < 6; round++) {
    await compare();
    for (const change of random.list(2, () => random.pick([add, add, add, remove, restart])))
      await change();
  }
  await compare();
  await Promise.all([live.close(), other.close()]);
}

STORE_KINDS.forEach((kind, position) =>
  describe.runIf(isAvailable(kind))(kind, () => {
    // Memory has every pair of a shape and a preparation.
    const count = kind === 'memory' ? SEEDS : SEEDS / 5;
    const seeds = Array.from({ length: count }, (_, index) => position * SEEDS + index);
    it.each(seeds)('seed %i', async (seed) => runHistory(seed, await newStore(kind)));
  }),
);
