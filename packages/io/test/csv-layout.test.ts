import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readSchema, readTable } from '../src/index.js';
import { readText } from '../src/text/read-text.js';
import type { ReadOptions } from '../src/index.js';
import { failureOf, fileWith, read, refusal } from './files.js';
import type { Content } from './files.js';

const CLEAN = 'shop,amount\nCafé €,1.5\nb,-2\n';
const VALUES = { shop: ['Café €', 'b'], amount: [1.5, -2] };
const windows1252 = (text: string) => Buffer.from(text.replace('€', '\x80'), 'latin1');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
/** More than the start of a file from which its layout and types are guessed. */
const MANY_ROWS = 'a,1\n'.repeat(20_000);

describe('the same table', () => {
  it.each<[string, Content, string[]?, ReadOptions?]>([
    ['in UTF-8', CLEAN],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['with a mark before a quote', `\ufeff${CLEAN.replace('shop', '"shop"')}`],
    ['in UTF-16 LE', utf16(`\ufeff${CLEAN}`)],
    ['in UTF-16 BE', utf16(`\ufeff${CLEAN}`).swap16()],
    ['in UTF-16 without a mark', utf16(CLEAN)],
    ['in Windows-1252', windows1252(CLEAN), ['ENCODING_GUESSED']],
    [
      'in a stated encoding',
      Buffer.from(CLEAN.replace('€', '\xa4'), 'latin1'),
      [],
      { encoding: 'iso-8859-15' },
    ],
    ['gzipped', gzipSync(CLEAN)],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['with CR', CLEAN.replaceAll('\n', '\r')],
    ['with mixed line ends', 'shop,amount\r\nCafé €,1.5\nb,-2\r'],
    ['without a last line end', CLEAN.trim()],
    ['with semicolons', CLEAN.replaceAll(',', ';')],
    ['with semicolons and decimal commas', 'shop;amount\nCafé €;1,5\nb;-2\n'],
    ['with tabs', CLEAN.replaceAll(',', '\t')],
    ['with pipes', CLEAN.replaceAll(',', '|')],
    ['with a stated delimiter', CLEAN.replaceAll(',', '~'), [], { delimiter: '~' }],
    ['with a sep= line', `sep=^\n${CLEAN.replaceAll(',', '^')}`],
    ['under titles', `Sales\nPrinted,2024-01-31\n\n${CLEAN}`, ['TITLE_ROWS_SKIPPED']],
    ['under a title with empty cells', `Sales,\n,\n${CLEAN}`, ['TITLE_ROWS_SKIPPED']],
    ['under stated titles', `Sales, January\n${CLEAN}`, [], { skipRows: 1 }],
    ['with empty rows', '\nshop,amount\n\nCafé €,1.5\n,\n  \nb,-2\n\n\x1a'],
    ['with trailing empty columns', CLEAN.replaceAll('\n', ',,\n')],
    ['with a delimiter after each row', 'shop,amount\nCafé €,1.5,\nb,-2,\n'],
    ['with spaces after delimiters', CLEAN.replaceAll(',', ', ')],
    ['with every cell quoted', '"shop","amount"\n"Café €","1.5"\n"b","-2"\n'],
    ['with its header repeated', CLEAN.replace('b,', '\ufeffshop,amount\nb,'), ['HEADER_REPEATED']],
    ['with it repeated in capitals', CLEAN.replace('b,', 'SHOP,AMOUNT\nb,'), ['HEADER_REPEATED']],
    ['without a header', 'Café €|1.5|\nb|-2|\n', [], { names: ['shop', 'amount'] }],
  ])('%s', async (_, content, warnings = [], options = {}) => {
    expect(await read(fileWith(content), options)).toEqual({
      values: VALUES,
      types: ['string', 'float'],
      warnings,
    });
  });
});

it('keeps line breaks, delimiters and quotes within a cell', async () => {
  const csv = 'note,x\n"a\r\nb",1\n"c,""d""",2\n5" nail,3\n"e \\"f\\"",4\n';
  expect((await read(fileWith(csv))).values.note).toEqual(['a\r\nb', 'c,"d"', '5" nail', 'e "f"']);
});

it('finds an encoding that shows only late in the file', async () => {
  const { values, warnings } = await read(fileWith(windows1252(`shop,x\n${MANY_ROWS}é€,2\n`)));
  expect([values.shop.at(-1), warnings]).toEqual(['é€', ['ENCODING_GUESSED']]);
});

it('reads a header alone as a table without rows', async () => {
  const path = fileWith('a,b\n');
  expect((await read(path)).values).toEqual({ a: [], b: [] });
  expect((await readSchema(path)).map(({ name }) => name)).toEqual(['a', 'b']);
});

describe('column names', () => {
  it('match despite letter case and spaces', async () => {
    const options = { columns: ['shop id'], types: { 'SHOP ID': 'string' } } as const;
    expect((await readTable(fileWith('x, Shop ID \n1,2\n'), options)).objects()).toEqual([
      { 'Shop ID': '2' },
    ]);
  });

  it('must be exact where two would match', async () => {
    const path = fileWith('id,ID\n1,2\n');
    expect((await read(path, { columns: ['ID'] })).values).toEqual({ ID: [2] });
    expect(await refusal(path, { columns: ['Id'] })).toMatch(/"Id".*"id".*"ID"/);
  });
});

it.each([
  ['a row of totals', 'shop,x\na,1\nb,2\nTotal,3\n,\n', ['TOTAL_ROW']],
  [
    'totals in a report',
    'Report\n\nday;shop;x\n1;a;1\n;Grand total:;1\n',
    ['TITLE_ROWS_SKIPPED', 'TOTAL_ROW'],
  ],
  ['a brand named so', 'shop,x\nTotal,1\nTotal Wine,2\n', []],
  ['values under no name', 'shop,x,\na,1,234\nb,2,\n', ['COLUMN_UNNAMED']],
  ['the index of pandas', ',x\n0,1\n', []],
  ['a header of numbers', '1,2\n3,4\n', ['HEADER_DOUBTFUL']],
  ['ids that Excel rounded', 'id,x\n1.23457E+15,1\n', ['DIGITS_LOST']],
  ['text with and without padding', 'shop,x\nweb,1\nweb ,2\n', ['VALUES_LOOK_ALIKE']],
  ['accents stored in two ways', 'shop,x\n\u00e9,1\ne\u0301,2\n', ['VALUES_LOOK_ALIKE']],
])('warns as due of %s', async (_, content, warnings) => {
  expect((await read(fileWith(content))).warnings).toEqual(warnings);
});

it.each<[string, Content, RegExp]>([
  ['a repeated name', 'x,y,x\n1,2,3\n', /Two columns are named "x".*line 1/],
  ['a late row with a cell too many', `a,b\n${MANY_ROWS}b,1,234\n`, /3 cells for 2.*line 20002/],
  ['a row that was cut off', 'a,b,c\n"x\ny",2,3\n4,5', /2 cells for 3.*line 4/],
  ['an open quote', 'a,b\n1,2\n"3,4\n5,6\n', /never closed.*line 3/],
  [
    'two encodings',
    Buffer.concat([Buffer.from(CLEAN), windows1252('é,3\n')]),
    /Line 2 is UTF-8.*line 4/,
  ],
  ['gzip that was cut off', gzipSync(`a,b\n${MANY_ROWS}`).subarray(0, -9), /cut short/],
  ['a line without end', `a,b\n${'x'.repeat(20_000_000)}`, /Line 2 .*limit of 8,000,000/],
  ['an empty file', '', /is empty/],
  ['a binary file', Buffer.from([1, 0, 0, 2, 3, 0, 0, 4]), /not a text file/],
  ['an .xls workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /Save it as \.xlsx/],
])('refuses %s', async (_, content, message) => {
  expect(await refusal(fileWith(content))).toMatch(message);
});

it.each<[object, RegExp]>([
  [{ delimeter: ';' }, /Did you mean "delimiter"/],
  [{ sheet: 'A' }, /no meaning for csv/],
  [{ encoding: 'klingon' }, /Unknown encoding/],
  [{ dateFormat: 'dd/mm/yyyy' }, /lacks the year or the month/],
])('refuses the option %j', async (options, message) => {
  expect(await refusal(fileWith(CLEAN), options)).toMatch(message);
});

describe('readText', () => {
  const declared = '<?xml version="1.0" encoding="ISO-8859-2"?>';
  it.each<[string, Content, string?]>([
    ['a mark and CRLF', '\ufeffa: é€\r\n'],
    ['UTF-16 and CR', utf16('\ufeffa: é€\r')],
    ['Windows-1252', windows1252('a: é€\n')],
    ['what XML declares', Buffer.from(`${declared}\xb3`, 'latin1'), `${declared}ł`],
  ])('takes %s', async (_, content, text = 'a: é€\n') => {
    expect(await readText(fileWith(content), { onWarning: () => {} })).toBe(text);
  });

  it('refuses a file over its limit', async () => {
    const { message } = await failureOf(readText(fileWith('12345'), { maxBytes: 4 }));
    expect(message).toContain('limit of 4 bytes');
  });
});
