import { tableFromArrays } from 'apache-arrow';
import { table } from 'arquero';
import { describe, expect, it, vi } from 'vitest';
import { Data, catalogTable } from '../src/index.js';

const sales = table({ id: [1, 2], amount: [10, 20] });

describe('Data', () => {
  it('lists and fetches what a class adds, and what is added ad hoc', async () => {
    class Shop extends Data {
      constructor() {
        super();
        this.addCore('sales', sales).addSource('item', tableFromArrays({ item: ['a'] }));
      }
    }
    const shop = new Shop().addCore('__proto__', sales);
    expect(shop.listCores()).toEqual(['sales', '__proto__']);
    expect(shop.listSources()).toEqual(['item']);
    expect(shop.cores.get('sales')).toBe(shop.getCore('sales'));
    expect((await shop.getSource('item').load()).objects()).toEqual([{ item: 'a' }]);
    expect((await shop.getCore('sales').load({ columns: ['amount'] })).columnNames()).toEqual([
      'amount',
    ]);
  });

  it('calls a loader once, when the table is first needed', async () => {
    const loader = vi.fn(async () => sales);
    const core = new Data().addCore('sales', loader).getCore('sales');
    expect(loader).not.toHaveBeenCalled();
    await Promise.all([core.load(), core.load(), core.schema()]);
    expect(loader).toHaveBeenCalledTimes(1);
  });

  it('tries a failed loader again', async () => {
    const loader = vi.fn().mockRejectedValueOnce(new Error('offline')).mockResolvedValue(sales);
    const core = new Data().addCore('sales', loader).getCore('sales');
    await expect(core.load()).rejects.toThrow('offline');
    expect((await core.load()).numRows()).toBe(2);
  });

  it('stops when the signal says so', async () => {
    const core = new Data().addCore('sales', sales).getCore('sales');
    await expect(core.load({ signal: AbortSignal.abort(new Error('enough')) })).rejects.toThrow(
      'enough',
    );
  });

  it('explains mistakes', async () => {
    const data = new Data().addCore('sales', sales).addSource('far', catalogTable('db.far'));
    expect(() => data.getCore('sale')).toThrow('Unknown core "sale". Did you mean "sales"?');
    expect(() => data.getSource('sales')).toThrow('It is a core: use getCore.');
    expect(() => data.addCore('x', 'x.csv' as never)).toThrow(/in core "x".*fileTable/);
    expect(() => data.addCore('x', sales, { partitonBy: 'p' } as never)).toThrow('"partitionBy"?');
    await expect(data.getSource('far').load()).rejects.toThrow('Give the Data an "engine"');
  });
});
