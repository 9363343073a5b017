import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { parseSpec } from '@featureloom/pipeline';
import { expect, it } from 'vitest';
import { SALES, featureloom, read, workIn } from './command.js';

const RETAIL = `InvoiceNo,Quantity,InvoiceDate,UnitPrice,CustomerID,Country
1,2,2024-01-01 10:00:00,1.5,7,France
1,1,2024-01-01 10:00:00,4,7,France
2,3,2024-06-30 23:00:00,2,8,Spain
3,1,2024-03-01 09:00:00,9,,Spain
`;

async function initAndRun(...words: string[]) {
  expect(await featureloom('init -q', ...words)).toMatchObject({ code: 0, stderr: '' });
  const { stdout, stderr } = await featureloom('run features.yaml -q -o - --set output.format=csv');
  expect(stderr).toBe('');
  const [header, ...rows] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const { aggregate } = parseSpec(read('features.yaml')).steps!.at(-1)!;
  return {
    aggregate,
    rows: rows.map((row) => Object.fromEntries(row.map((cell, at) => [header[at], cell]))),
  };
}

it('proposes the entity, time, measures and categories of invoice lines', async () => {
  workIn({ 'retail.csv': RETAIL });
  const { aggregate, rows } = await initAndRun('retail.csv');
  expect(aggregate).toMatchObject({
    by: ['CustomerID'],
    time: 'InvoiceDate',
    snapshot: '2024-06-30',
    categories: { Country: 'auto' },
  });
  expect(rows).toMatchObject([
    { CustomerID: '7', value_sum_90d: '0.0', tenure: String(181 + 14 / 24) },
    { CustomerID: '8', value_sum_90d: '6.0', value_sum_90d_Country_Spain: '6.0' },
  ]);
  const schema = /\$schema=(.*)/.exec(read('features.yaml'))![1];
  expect(existsSync(new URL(schema))).toBe(true);
});

it('lets flags override each proposal', async () => {
  workIn({ 'retail.csv': RETAIL });
  const flags = [
    '--entity',
    'country',
    '--measures',
    'Quantity',
    '--categories',
    '',
    '--snapshot',
    '2024-03-31',
  ];
  const { rows } = await initAndRun('retail.csv', ...flags);
  expect(rows.map((row) => [row.Country, row.quantity_sum_90d])).toEqual([
    ['France', '0'],
    ['Spain', '1'],
  ]);
  expect((await featureloom('init retail.csv -f --time Date')).stderr).toContain(
    'Unknown column "Date" in --time',
  );
});

it('gives advice on a label and on pruning that works as it is written', async () => {
  workIn({ 'retail.csv': `${RETAIL}4,1,2024-06-10 12:00:00,5,7,France\n` });
  await featureloom('init retail.csv');
  const advised = read('features.yaml');
  expect(advised).toContain('set the snapshot to 2024-05-30 or earlier');
  writeFileSync('features.yaml', advised.replace(/# (labels:|- prune:)/g, '$1'));
  const { stdout, stderr } = await featureloom('run features.yaml -q -o - --snapshot 2024-05-30');
  expect(stdout).toBe('CustomerID,later_events\n7,1\n');
  expect(stderr).toBe('');
});

it('advises a horizon that a short history has room for', async () => {
  workIn({ 'x.csv': 'user,at\na,2024-01-01\na,2024-01-31\n' });
  const { stdout } = await featureloom('init x.csv -o -');
  expect(stdout).toMatch(/snapshot to 2024-01-23 or earlier.*\n.*horizon: 7d/);
});

it('refuses a snapshot before the first event, which would give no rows', async () => {
  workIn({ 'retail.csv': RETAIL });
  const { code, stderr } = await featureloom('init retail.csv --snapshot 2023-12-31');
  expect([code, existsSync('features.yaml')]).toEqual([1, false]);
  expect(stderr).toContain('The events are from 2024-01-01 to 2024-06-30');
});

it('quotes names that YAML or an expression would misread', async () => {
  workIn({
    'my #1 data.csv': `user: id,day,"it's ""in""",end,null\na,20240101,1,2,x\na,20240102,3,4,y\nb,20240102,5,6,x\n`,
  });
  const { rows } = await initAndRun('my #1 data.csv');
  expect(rows[0]).toMatchObject({
    'user: id': 'a',
    it_s_in_mean_all: '2.0',
    end_max_1d: '4',
    events_all_null_x: '1',
  });
});

it('takes the last day in the given zone', async () => {
  workIn({ 'x.csv': 'user,at\na,2024-01-01T10:00:00Z\na,2024-01-31T23:00:00Z\n' });
  const { aggregate, rows } = await initAndRun('x.csv', '--time-zone', 'Asia/Tokyo');
  expect([aggregate, rows[0]]).toMatchObject([{ snapshot: '2024-02-01' }, { events_all: '2' }]);
});

it('writes nothing for a measure that is text', async () => {
  workIn({ 'retail.csv': RETAIL });
  const { code, stderr } = await featureloom('init retail.csv --measures Country');
  expect([code, existsSync('features.yaml')]).toEqual([1, false]);
  expect(stderr).toMatch(/"France".*line 2/);
});

it('asks how to read an ambiguous file, and keeps the answer in the spec', async () => {
  workIn({ 'x.csv': 'user;day;amount\na;01/02/2024;1,500\na;03/02/2024;2,250\n' });
  expect((await featureloom('init x.csv')).stderr).toContain('--read OPTION=VALUE');
  const flags = ['dateFormat=dd/MM/yyyy', 'decimal=,', 'nullValues=[none]'];
  const { aggregate, rows } = await initAndRun('x.csv', ...flags.map((flag) => `--read=${flag}`));
  expect([aggregate, rows[0]]).toMatchObject([
    { snapshot: '2024-02-03' },
    { amount_sum_all: '3.75' },
  ]);
});

it('copes without a time and an entity', async () => {
  workIn({ 'x.csv': 'weight\n1\n2\n' });
  expect((await initAndRun('x.csv')).rows).toEqual([
    { events: '2', weight_mean: '1.5', weight_max: '2' },
  ]);
});

it('writes paths relative to the spec', async () => {
  workIn({ 'sales.csv': SALES });
  mkdirSync('specs');
  await featureloom('init sales.csv -o specs/f.yaml');
  await featureloom('run specs/f.yaml');
  expect(read('specs/sales-features.csv')).toMatch(/^customer_id,/);
});

it('offers a forecast for one row a key and day, and writes it when asked', async () => {
  // Both items sell the day's number, and 10 January is missing.
  const days = Array.from({ length: 31 }, (_, index) => index + 1).filter((day) => day !== 10);
  const lines = days.flatMap((day) =>
    ['tea', 'jam'].flatMap((item) =>
      [1, 2].map(
        (store) =>
          `${store},${item},${day % 2 ? 'wet' : 'dry'},2024-01-${String(day).padStart(2, '0')},${day}`,
      ),
    ),
  );
  workIn({
    'daily.csv': ['store_id,item,sky,day,units', ...lines].join('\n'),
    'events.csv': SALES,
  });
  expect((await featureloom('init daily.csv')).stderr).toContain('--forecast');
  expect(read('features.yaml')).toContain('#       units_lag_7d: { op: lag, of: units, n: 7d }');
  const { rows } = await initAndRun('daily.csv', '--forecast', '--force');
  expect(rows).toHaveLength(4 * 31);
  expect(rows[16]).toEqual({
    store_id: '1',
    item: 'jam',
    day: '2024-01-17',
    units: '17',
    units_lag_7d: '0',
    units_mean_28d: '7.875',
  });
  expect((await featureloom('init events.csv -o -')).stdout).not.toContain('resample');
});
