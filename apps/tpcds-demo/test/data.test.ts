import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTable } from '@featureloom/io';
import { beforeAll, describe, expect, it } from 'vitest';
import { Web } from '../src/channels/web.js';
import { generate } from '../src/generator/generate.js';
import { buildMasterTable } from '../src/master-table.js';
import { columnsOf, differences, temporaryFolder } from './fixtures.js';
import { TABLES, openReference } from './reference-sql.js';

const root = temporaryFolder();
const folder = join(root, 'parquet');
let reference: Awaited<ReturnType<typeof openReference>>;

async function count(sql: string): Promise<number> {
  return Number((await reference.runAndReadAll(`select count(*) from ${sql}`)).getRows()[0][0]);
}

beforeAll(async () => {
  await generate(folder, { scale: 0.03, seed: 5 });
  reference = await openReference(folder);
  return () => reference.closeSync();
});

describe('the generator', () => {
  it('gives the same rows for a seed, and others for another', async () => {
    await generate(join(root, 'same'), { scale: 0.03, seed: 5 });
    await generate(join(root, 'other'), { scale: 0.03, seed: 6 });
    const sales = async (name: string) => columnsOf(await readTable(join(root, name, 'web_sales')));
    expect(await sales('same')).toEqual(await sales('parquet'));
    expect(await sales('other')).not.toEqual(await sales('parquet'));
  });

  it('has seasons, null keys, and returns of what was sold', async () => {
    const inMonth = (month: number) =>
      count(`store_sales join date_dim on d_date_sk = ss_sold_date_sk and d_moy = ${month}`);
    expect(await inMonth(12)).toBeGreaterThan(1.5 * (await inMonth(7)));
    for (const key of ['ss_customer_sk', 'ss_store_sk', 'ss_sold_date_sk']) {
      expect(await count(`store_sales where ${key} is null`)).toBeGreaterThan(0);
    }
    const sold = 'ss_ticket_number = sr_ticket_number and ss_item_sk = sr_item_sk';
    expect(await count(`store_returns join store_sales on ${sold}`)).toBe(
      await count('store_returns'),
    );
  });
});

describe("dsdgen's files", () => {
  it('give the same features as Parquet, whole, in numbered parts or in a folder', async () => {
    const text = join(root, 'text');
    mkdirSync(join(text, 'item'), { recursive: true });
    for (const name of TABLES) {
      const path = join(root, 'table.txt');
      await reference.run(
        `copy (select *, null from ${name}) to '${path}' (delimiter '|', header false)`,
      );
      const lines = readFileSync(path, 'utf8').split(/(?<=\n)/);
      const parts = {
        customer: ['customer_1_2.dat', 'customer_2_2.dat'],
        item: ['item/item.1.dat'],
      }[name] ?? [`${name}.dat`];
      parts.forEach((part, index) => {
        writeFileSync(
          join(text, part),
          lines.filter((_, line) => line % parts.length === index).join(''),
        );
      });
    }
    const build = (folder: string) =>
      buildMasterTable([new Web({ folder, snapshotDate: '2002-01-31' })], 'outlet');
    expect(differences(await build(text), columnsOf(await build(folder)))).toEqual([]);
  });

  it('are named when they are missing', () => {
    const open = (folder: string) => () => new Web({ folder, snapshotDate: '2002-01-31' });
    expect(open(root)).toThrow('Add date_dim.dat, date_dim.parquet or a folder date_dim.');
    expect(open(join(root, 'absent'))).toThrow('Cannot open the folder');
  });
});
