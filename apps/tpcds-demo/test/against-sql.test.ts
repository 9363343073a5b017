// For real data, set TPCDS_DATA to the folder for the demo, and TPCDS_PARQUET to the same tables as Parquet.
import { beforeAll, describe, expect, it } from 'vitest';
import { Catalog } from '../src/channels/catalog.js';
import { Store } from '../src/channels/store.js';
import { Web } from '../src/channels/web.js';
import { buildChurnSet } from '../src/churn.js';
import { generate } from '../src/generator/generate.js';
import { buildMasterTable } from '../src/master-table.js';
import { differences, temporaryFolder } from './fixtures.js';
import { CHURN_QUERY, featureQueries, openReference } from './reference-sql.js';

const { TPCDS_DATA, TPCDS_PARQUET } = process.env;
const settings = { folder: TPCDS_DATA ?? temporaryFolder(), snapshotDate: '2002-01-31' };
let reference: Awaited<ReturnType<typeof openReference>>;
/** Made once, so that each keeps what it has read for the next test. */
let all: Record<string, Store | Web | Catalog>;

async function query(sql: string) {
  return (await reference.runAndReadAll(sql)).getColumnsObject();
}

beforeAll(async () => {
  if (!TPCDS_DATA) await generate(settings.folder, { scale: 0.04, seed: 7 });
  all = { store: new Store(settings), web: new Web(settings), catalog: new Catalog(settings) };
  reference = await openReference(TPCDS_PARQUET ?? settings.folder);
  return () => reference.closeSync();
});

describe('every feature agrees with SQL', () => {
  it.each([
    ['customer', ['store', 'web', 'catalog']],
    ['item', ['store', 'web', 'catalog']],
    ['outlet', ['store']],
    ['outlet', ['web']],
    ['outlet', ['catalog']],
  ] as const)('by %s (%#)', async (level, names) => {
    const channels = names.map((name) => all[name]);
    const warnings: unknown[] = [];
    const table = await buildMasterTable(channels, level, {
      onWarning: (warning) => warnings.push(warning),
    });
    const compared = [level as string];
    for (const sql of channels.flatMap(({ name }) => featureQueries(name, level))) {
      const { id, ...features } = await query(sql);
      expect(differences(table, { [level]: id, ...features })).toEqual([]);
      compared.push(...Object.keys(features));
    }
    expect(compared.sort()).toEqual(table.columnNames().sort());
    expect(warnings).toEqual([]);
    if (level === 'customer') expect(compared.length).toBeGreaterThan(1000);
  });

  it('in the churn set', async () => {
    const table = await buildChurnSet(all.store as Store);
    const expected = await query(CHURN_QUERY);
    expect(differences(table, expected)).toEqual([]);
    expect(new Set(expected.snapshot).size).toBe(12);
    expect(new Set(expected.churned)).toEqual(new Set([true, false]));
  });
});
