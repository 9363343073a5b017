import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ConfigObj } from '@featureloom/config';
import { Data } from '@featureloom/data';
import type { EngineOpener } from '@featureloom/data';
import { fileTable } from '@featureloom/data/node';
import { DuckDbEngine } from '@featureloom/duckdb';
import { appendFeatures } from '@featureloom/features';
import type { FileOptions } from '@featureloom/io';
import { DateTimeManager } from '@featureloom/multipliers';
import { describe, expect, it, onTestFinished } from 'vitest';

/** All-time spend, where only a month before the configured ones has an amount that is not whole. */
async function spendOn(engine: EngineOpener | undefined, options?: FileOptions): Promise<unknown> {
  const folder = mkdtempSync(join(tmpdir(), 'partition-types-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const months = { 200001: '2000-01-15,1.25', 200201: '2002-01-15,2' };
  for (const [month, row] of Object.entries(months)) {
    mkdirSync(join(folder, `p_yyyymm=${month}`));
    writeFileSync(join(folder, `p_yyyymm=${month}`, 'part.csv'), `d_date,amount\n${row}\n`);
  }
  const config = new ConfigObj();
  new DateTimeManager({ config, snapshotDate: '2002-01-31' });
  const sales = new Data({ config, engine })
    .addCore('sales', fileTable(folder, options), { partitionBy: 'p_yyyymm' })
    .getCore('sales');
  return (await appendFeatures(sales, [], { spend: { agg: 'sum', of: 'amount' } })).get('spend');
}

describe.each<[string, EngineOpener | undefined]>([
  ['in process', undefined],
  ['on DuckDB', (options) => DuckDbEngine.open(options)],
])('a column whose type differs between partitions, %s', (_, engine) => {
  it('is refused rather than rounded', async () => {
    await expect(spendOn(engine)).rejects.toThrow(
      'Column "amount" is integer in some partitions and float in others in table "sales"',
    );
  });

  it('is exact once its type is declared', async () => {
    expect(await spendOn(engine, { types: { amount: 'float' } })).toBe(3.25);
  });
});
