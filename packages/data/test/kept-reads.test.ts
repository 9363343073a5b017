import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileProvider } from '@featureloom/io/internal/files';
import { expect, it, onTestFinished } from 'vitest';
import { Data } from '../src/index.js';
import { readerOf } from '../src/table-reader.js';
import { sums } from './compute.js';

/** A core on a file, with a log of what reaches the file. */
function watchedCore(text: string, options = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'featureloom-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = join(folder, 'sales.csv');
  writeFileSync(path, text);
  const log: string[] = [];
  const files = fileProvider(path, {});
  const open = async (settings) => {
    log.push('open');
    const reader = await files.open(settings);
    const read = (request, onFraction) => {
      log.push(`read ${request.columns}`);
      return reader.read(request, onFraction);
    };
    return { ...reader, read };
  };
  const core = new Data(options).addCore('sales', readerOf({ ...files, open })).getCore('sales');
  const total = async (of: string) => (await sums(core, { total: { of } })).rows[0].total;
  return { core, total, log, path };
}

const SALES = 'id,amount,units,note\n1,10,1,x\n1,20,2,y\n';

it('opens a file once for a run, and later reads only the columns that it lacks', async () => {
  const { total, log } = watchedCore(SALES);
  expect([await total('amount'), await total('amount'), await total('units')]).toEqual([30, 30, 3]);
  expect(log).toEqual(['open', 'read id,amount', 'open', 'read units']);
});

it('reads a file again once it has changed, also to the same size', async () => {
  const { total, path } = watchedCore(SALES);
  expect(await total('amount')).toBe(30);
  writeFileSync(path, SALES.replace('20', '50'));
  expect(await total('amount')).toBe(60);
});

it('keeps no more than its bound, and lets the least recently used go', async () => {
  // Each column takes 0.4 MB, so two fit.
  const { total, log } = watchedCore(`id,amount,units\n${'1,2,3\n'.repeat(50_000)}`, {
    cacheMegabytes: 1,
  });
  for (const of of ['amount', 'units', 'units', 'amount']) await total(of);
  expect(log.filter((line) => line !== 'open')).toEqual([
    'read id,amount',
    'read units',
    'read amount',
  ]);
});

it('keeps nothing at a bound of 0', async () => {
  const { total, log } = watchedCore(SALES, { cacheMegabytes: 0 });
  await total('amount');
  await total('amount');
  expect(log).toEqual(['open', 'read id,amount', 'open', 'read id,amount']);
});

it("gives a column's warning at each call that reads it, and at no other", async () => {
  const { core, log } = watchedCore('id,day\n1,31/01/24\n');
  const codesOf = async (columns: string[]) => {
    const codes: string[] = [];
    await core.load({ columns, onWarning: ({ code }) => codes.push(code) });
    return codes;
  };
  const first = await codesOf(['id', 'day']);
  expect(first).toHaveLength(1);
  expect(await codesOf(['id', 'day'])).toEqual(first);
  expect(log).toEqual(['open', 'read id,day']);
  expect(await codesOf(['id'])).toEqual([]);
});

it('loads a time without an offset in the zone of each call', async () => {
  const { core } = watchedCore('id,at\n1,2024-01-31 22:00:00\n');
  const timeIn = async (timeZone?: string) => (await core.load({ timeZone })).get('at', 0);
  expect(await timeIn()).toEqual(new Date('2024-01-31T22:00Z'));
  expect(await timeIn('America/New_York')).toEqual(new Date('2024-02-01T03:00Z'));
});
