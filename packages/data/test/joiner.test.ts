import { openTable } from '@featureloom/core/internal';
import { col, sql } from '@featureloom/core';
import { runNow, toResult } from '@featureloom/engine/internal';
import { table } from 'arquero';
import { describe, expect, it, vi } from 'vitest';
import { Data, Joiner } from '../src/index.js';

import { sums } from './compute.js';

const sales = table({ id: [1, 1, 2, 2], shop: ['a', 'b', 'a', null], amount: [1, 10, 100, 1000] });
const shops = table({ code: ['a', 'b'], floor: [5, 7], town: ['x', 'y'] });
const towns = table({ name: ['x', 'y'], people: [300, 400] });

function coreWith(...joiners: Joiner[]) {
  return new Data().addCore('sales', sales, { joiners }).getCore('sales');
}

const floors = [
  { id: 1, total: 12 },
  { id: 2, total: 5 },
];

describe('Joiner', () => {
  it.each([{ shop: 'code' }, col('shop').eq(col('code')), sql('code = shop')])(
    'joins on %s',
    async (on) => {
      const { rows } = await sums(coreWith(new Joiner(shops, { on })), { total: { of: 'floor' } });
      expect(rows).toEqual(floors);
    },
  );

  it('narrows the lookup by the rest of the condition', async () => {
    const joiner = new Joiner(shops, { on: sql('shop = code and floor > 5') });
    const { rows } = await sums(coreWith(joiner), {
      total: { of: 'floor' },
      all: { of: 'amount' },
    });
    expect(rows).toEqual([
      { id: 1, total: 7, all: 11 },
      { id: 2, total: 0, all: 1100 },
    ]);
  });

  it('does not load a lookup that no feature needs', async () => {
    const loader = vi.fn(() => shops);
    const source = new Data().addSource('shops', loader).getSource('shops');
    const core = coreWith(new Joiner(source, { on: { shop: 'code' }, how: 'inner' }));
    expect((await sums(core, { total: { of: 'amount' } })).rows[1]).toEqual({ id: 2, total: 1100 });
    expect(loader).not.toHaveBeenCalled();
  });

  it('runs once for the core and any number of features', async () => {
    // A second join would clash with the columns of the first.
    const joiner = () => new Joiner(shops, { on: { shop: 'code' } });
    const { rows } = await sums(coreWith(joiner()), {
      total: { of: 'floor', joiners: [joiner()] },
      twice: { of: 'floor * 2', joiners: [joiner()] },
    });
    expect(rows[0]).toEqual({ id: 1, total: 12, twice: 24 });
  });

  it("takes a key from another joiner, or a column from the lookup's own", async () => {
    const toTown = new Joiner(towns, { on: { town: 'name' } });
    const chained = coreWith(toTown, new Joiner(shops, { on: { shop: 'code' } }));
    const source = new Data().addSource('shops', shops, { joiners: [toTown] }).getSource('shops');
    const nested = coreWith(new Joiner(source, { on: { shop: 'code' }, prefix: 'shop_' }));
    expect((await sums(chained, { total: { of: 'people' } })).rows[0].total).toBe(700);
    expect((await sums(nested, { total: { of: 'shop_people' } })).rows[0].total).toBe(700);
    expect((await chained.load({ columns: ['people'] })).array('people')).toEqual([
      300,
      400,
      300,
      null,
    ]);
  });

  it('warns where one lookup, joined twice, could supply a column either way', async () => {
    const moves = table({ id: [1], from: ['a'], to: ['b'] });
    const source = new Data().addSource('shops', () => shops).getSource('shops');
    const floorsWith = (prefix?: string) => {
      const joiners = [
        new Joiner(source, { on: { from: 'code' } }),
        new Joiner(source, { on: { to: 'code' }, prefix }),
      ];
      const core = new Data().addCore('moves', moves, { joiners }).getCore('moves');
      return sums(core, { total: { of: 'floor' } });
    };
    expect((await floorsWith()).warnings).toEqual([
      expect.stringContaining('Two joiners supply "floor"'),
    ]);
    expect(await floorsWith('to_')).toEqual({ rows: [{ id: 1, total: 5 }], warnings: [] });
  });

  it('prefers an exact name in a lookup to one in the core that differs by case', async () => {
    const lookup = table({ shop: ['a'], Amount: [3] });
    const { rows } = await sums(coreWith(new Joiner(lookup, { on: 'shop' })), {
      total: { of: 'Amount' },
    });
    expect(rows[0].total).toBe(3);
  });

  it("always runs a core's semi or anti join", async () => {
    const core = coreWith(new Joiner(table({ shop: ['a'] }), { on: 'shop', how: 'anti' }));
    expect((await core.load()).array('amount')).toEqual([10, 1000]);
  });

  it('warns where an inner join drops the rows of a feature that does not need it', async () => {
    const core = coreWith(new Joiner(shops, { on: { shop: 'code' }, how: 'inner' }));
    expect((await sums(core, { total: { of: 'floor' } })).warnings).toEqual([]);
    const { rows, warnings } = await sums(core, {
      total: { of: 'floor' },
      spend: { of: 'amount' },
    });
    expect(rows[1].spend).toBe(100);
    expect(warnings).toEqual([expect.stringContaining('also for "spend"')]);
  });

  it('joins to a table in memory without waiting', () => {
    const join = (lookup: Joiner['table']) => {
      const joiners = [new Joiner(lookup, { on: { shop: 'code' } })];
      const needs = { columns: [], features: [{ name: 'f', columns: ['floor'], joiners }] };
      function* lower({ warn }) {
        const input = yield* openTable({ name: 'input', table: sales });
        return { root: yield* joiners[0].joinAll(input, needs, warn) };
      }
      return runNow({}, lower, toResult);
    };
    const data = new Data().addSource('ready', shops).addSource('lazy', () => shops);
    expect(join(data.getSource('ready')).array('floor')).toEqual([5, 7, 5, null]);
    expect(() => join(data.getSource('lazy'))).toThrow('"lazy" is not loaded');
  });

  it('explains mistakes', async () => {
    const run = (joiner: Joiner, of = 'floor') => sums(coreWith(joiner), { total: { of } });
    const on = { shop: 'code' };
    await expect(run(new Joiner(shops, { on }), 'flor')).rejects.toThrow('Did you mean "floor"?');
    await expect(run(new Joiner(shops, { on: sql('shop < code') }))).rejects.toThrow(
      'Cannot join on shop < code',
    );
    await expect(run(new Joiner(shops, { on: { shp: 'code' } }))).rejects.toThrow(
      'Did you mean "shop"?',
    );
    await expect(run(new Joiner(shops.concat(shops), { on }))).rejects.toMatchObject({
      code: 'DUPLICATE_KEY',
    });
    expect(() => new Joiner(shops, {})).toThrow('no condition');
    expect(() => new Joiner(shops, { on, how: 'outer' as never })).toThrow('Unknown join "outer"');
  });
});
