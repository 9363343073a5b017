import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { featureloom, listFolder, read, workIn } from './command.js';

const SPEC = `tables: { sales: sales.csv, products: products.csv }
input: sales
steps:
  - join: { table: products, on: product }
  - aggregate:
      by: [customer]
      time: day
      snapshot: 2024-01-31
      features: { spend: { agg: sum, of: amount } }
      windows: [7d]
      categories: { kind: [Café] }
output: out.csv
`;
const PRODUCTS = 'product,kind\n9e+05,Café\n12,Tea\n';
const CLEAN = `customer,day,product,amount
007,2024-01-31,900000,1234.5
007,2024-01-25,12,-0.25
7,2024-01-30,12,3
7,2024-01-02,900000,50
`;
const FEATURES = 'customer,spend_7d,spend_7d_kind_Café\n007,1234.25,1234.5\n7,3.0,0.0\n';
const GERMAN = `Umsätze;;;;
;;;;
customer;Day ;PRODUCT;Amount;
007;31.01.2024;900000;1.234,50 \x80;
007;25.01.2024;12;-0,25 \x80;
;;;;
7;30.01.2024;12;3,00 \x80;
7;02.01.2024;900000;50,00 \x80;
`.replaceAll('\n', '\r\n');
const AMERICAN = `\ufeffcustomer\tday\tproduct\tamount
007\t1/31/2024 11:59 PM\t900000\t"$1,234.50"
007\t1/25/2024 12:00 AM\t12\t($0.25)
customer\tday\tproduct\tamount
7\t1/30/2024 9:00 AM\t12\t$3.00
7\t1/2/2024 9:00 AM\t900000\t$50.00`;

describe.each(['memory', 'duckdb'])('on %s', (engine) => {
  async function run(files: Record<string, string | Buffer>) {
    workIn({ 'f.yaml': SPEC, 'sales.csv': CLEAN, 'products.csv': PRODUCTS });
    for (const [name, content] of Object.entries(files)) writeFileSync(name, content);
    return featureloom(`run f.yaml --engine ${engine}`);
  }

  it.each<[string, Record<string, string | Buffer>]>([
    ['clean files', {}],
    ['a German report', { 'sales.csv': Buffer.from(GERMAN, 'latin1') }],
    ['Unicode text from an American Excel', { 'sales.csv': Buffer.from(AMERICAN, 'utf16le') }],
    ['days as digits', { 'sales.csv': CLEAN.replaceAll('-01-', '01') }],
    ['keys of text in one file', { 'products.csv': `${PRODUCTS}GIFT,Card\n` }],
    [
      'a spec in UTF-16',
      { 'f.yaml': Buffer.from(`\ufeff${SPEC.replaceAll('\n', '\r\n')}`, 'utf16le') },
    ],
    ['a spec in Windows-1252', { 'f.yaml': Buffer.from(SPEC, 'latin1') }],
  ])('gives the same features from %s', async (_, files) => {
    expect((await run(files)).code).toBe(0);
    expect(read('out.csv')).toBe(FEATURES);
  });

  it('reads a column that is empty in its first rows', async () => {
    await run({ 'sales.csv': CLEAN.replace('\n', `\n${'7,2024-01-30,12,\n'.repeat(3000)}`) });
    expect(read('out.csv')).toBe(FEATURES);
  });

  it('stops at a stray word, unless bad rows are to be saved', async () => {
    const files = { 'sales.csv': `${CLEAN}7,2024-01-30,12,free\n` };
    const { code, stderr } = await run(files);
    expect([code, listFolder()]).toEqual([1, ['f.yaml', 'products.csv', 'sales.csv']]);
    expect(stderr).toMatch(/"free".*sales\.csv", line 6/);
    writeFileSync('f.yaml', SPEC.replace('sales.csv', '{ path: sales.csv, badRows: bad.csv }'));
    expect((await featureloom(`run f.yaml --engine ${engine}`)).stderr).toContain(
      'Skipped 1 bad row',
    );
    expect([read('out.csv'), read('bad.csv')]).toEqual([
      FEATURES,
      expect.stringContaining('12,free'),
    ]);
  });

  it('does not take day numbers of Excel for times', async () => {
    const { code, stderr } = await run({ 'sales.csv': CLEAN.replaceAll('2024-01-', '453') });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/Error.*day/)]);
  });

  it('warns of a join that matches nothing', async () => {
    expect((await run({ 'products.csv': 'product,kind\n1,Tea\n' })).stderr).toMatch(
      /Warning.*join/i,
    );
  });

  it.each([
    ['', "'=Café", true],
    [', guardFormulas: false', '=Café', false],
  ])('writes formulas with { path%s }', async (option, text, isCounted) => {
    const { stderr } = await run({
      'products.csv': 'product,kind\n1,=Café\n',
      'f.yaml': `tables: { p: products.csv }\noutput: { path: out.csv${option} }`,
    });
    expect([read('out.csv'), stderr.includes('before 1 cell')]).toEqual([
      `product,kind\n1,${text}\n`,
      isCounted,
    ]);
  });
});
