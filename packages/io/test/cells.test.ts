import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { ReadOptions } from '../src/index.js';
import { fileWith, folderWith, read, refusal } from './files.js';

const AS_NUMBER = { uses: { x: 'number' } } as const;
const AS_TIME = { uses: { x: 'time' } } as const;
const NEW_YORK = { timeZone: 'America/New_York' };

/** A file whose column x has these cells. */
const column = (cells: string[], delimiter = ',') =>
  fileWith(`id${delimiter}x\n${cells.map((cell) => `a${delimiter}"${cell}"\n`).join('')}`);
/** These cells come after the rows from which types are guessed. */
const late = (usual: string, ...cells: string[]) => column([...Array(9000).fill(usual), ...cells]);

type Case = [cells: string[], values: unknown[], options?: ReadOptions];

async function expectValues(...[cells, expected, options]: Case) {
  const { values, warnings } = await read(column(cells), options);
  expect([values.x, warnings]).toEqual([expected, []]);
}

// prettier-ignore
it.each<Case>([
  [['1,5', '-2', '1.234,56'], [1.5, -2, 1234.56]],
  [['1,234.5', '1,234,567', '12'], [1234.5, 1234567, 12]],
  [['1 234,5', '1\u00a0000', '2\u202f000'], [1234.5, 1000, 2000]],
  [["1'234.5", '12,34,567.5'], [1234.5, 1234567.5]],
  [['$1,234.50', '-$5', '$-6', '($7.25)'], [1234.5, -5, -6, -7.25]],
  [['12,50 €', '€ 3', '-1.000,00 €'], [12.5, 3, -1000]],
  [['12.3%', '-5 %', '100%'], [0.123, -0.05, 1]],
  [['(12.5)', '12.5-', '−3'], [-12.5, -12.5, -3]],
  [['9e+05', '12'], [900000, 12]],
  [['1.5E-3', '.5', ' 2 ', '-Inf'], [0.0015, 0.5, 2, -Infinity]],
  [['1', 'NA', 'N/A', 'null', 'NaN', ''], [1, null, null, null, null, null]],
  [['NA', 'None', 'null', ''], ['NA', 'None', 'null', null]],
  [['true', 'FALSE', 'True', 'NA'], [true, false, true, null]],
  [['007', '7'], ['007', '7']],
  [['12E3', '14E2'], ['12E3', '14E2']],
  [['9007199254740992', '9007199254740993'], [9007199254740992n, 9007199254740993n]],
  [['9007199254740993', '1.5'], ['9007199254740993', '1.5']],
  [['9007199254740993.0', '1.0'], ['9007199254740993.0', '1.0']],
  [['12345678901234567890123', '1'], ['12345678901234567890123', '1']],
  [['1.234'], [1234], { decimal: ',' }],
  [['1,234'], [1234], { decimal: '.' }],
  [['007', '17850.0'], [7, 17850], { types: { x: 'integer' } }],
  [['1.10', '1.1'], ['1.10', '1.1'], { types: { x: 'string' } }],
  [['yes', 'N'], [true, false], { types: { x: 'boolean' } }],
  [['1', '-', '-999'], [1, null, null], { nullValues: ['-', '-999'] }],
  [['9e+05', '7.0', 'A1'], ['900000', '7', 'A1'], { uses: { x: 'textKey' } }],
])('reads %j', expectValues);

// prettier-ignore
it.each<Case>([
  [['2024-01-31', 'NA'], ['2024-01-31', null]],
  [['2024/1/31'], ['2024-01-31']],
  [['31.01.2024', '1.2.2024'], ['2024-01-31', '2024-02-01']],
  [['2/1/2024', '1/31/2024'], ['2024-02-01', '2024-01-31']],
  [['02/01/2024', '31/01/2024'], ['2024-01-02', '2024-01-31']],
  [['31-Jan-2024', '1 FEB 2024'], ['2024-01-31', '2024-02-01']],
  [['January 31, 2024'], ['2024-01-31']],
  [['1/31/2024 12:05 AM', '1/31/2024 12:05 PM', '1/31/2024 1:02:03 pm'],
    ['2024-01-31T00:05:00Z', '2024-01-31T12:05:00Z', '2024-01-31T13:02:03Z']],
  [['2024-01-31T10:00:00Z', '2024-01-31 10:00:00+05:30', '2024-01-31 10:00 -0800', '2024-01-31'],
    ['2024-01-31T10:00:00Z', '2024-01-31T04:30:00Z', '2024-01-31T18:00:00Z', '2024-01-31T05:00:00Z'], NEW_YORK],
  [['2024-03-10 02:30:00', '2024-11-03 01:30:00'], ['2024-03-10T07:30:00Z', '2024-11-03T05:30:00Z'], NEW_YORK],
  [['2024-01-31 23:59:59.999999999'], ['2024-01-31T23:59:59.999Z']],
  [['9999-12-31 23:59:59.999999'], ['9999-12-31T23:59:59.999Z']],
  [['20240131'], [20240131]],
  [['20240131'], ['2024-01-31'], AS_TIME],
  [['20240131103000'], ['2024-01-31T10:30:00Z'], AS_TIME],
  [['1706659200', '1706659200.5'], ['2024-01-31T00:00:00Z', '2024-01-31T00:00:00.500Z'], AS_TIME],
  [['1706659200123'], ['2024-01-31T00:00:00.123Z'], AS_TIME],
  [['1706659200123000'], ['2024-01-31T00:00:00.123Z'], AS_TIME],
  [['1706659200123000000'], ['2024-01-31T00:00:00.123Z'], AS_TIME],
  [['01/02/2024'], ['2024-02-01'], { dateFormat: 'dd/MM/yyyy' }],
  [['01/02/24 01:30 PM'], ['2024-01-02T13:30:00Z'], { dateFormat: 'MM/dd/yy hh:mm a' }],
  [['2024013110'], ['2024-01-31T10:00:00Z'], { ...AS_TIME, dateFormat: 'yyyyMMddHH' }],
])('reads the times %j', expectValues);

// prettier-ignore
it.each<[string[], RegExp, ReadOptions?]>([
  [['1,234', '12'], /"1,234".*decimals or thousands.*line 2.*"decimal"/],
  [['01/01/2024', '01/02/2024'], /"01\/02\/2024".*line 3.*"dd\/MM\/yyyy" or "MM\/dd\/yyyy"/],
  [['$1', '€2'], /"€2".*line 3/, AS_NUMBER],
  [['1.5', '1,5', '2.5'], /"1,5".*line 3/, AS_NUMBER],
  [['1', '#DIV/0!'], /"#DIV\/0!".*line 3/, AS_NUMBER],
  [['1', '0x10', '1_000'], /"0x10".*line 3/, AS_NUMBER],
  [['1', '1.5'], /"1.5".*not an integer.*line 3/, { types: { x: 'integer' } }],
  [['31/01/2024', '30/01/2024', '01/31/2024'], /"01\/31\/2024".*line 4/, AS_TIME],
  [['2024-02-30', '2024-02-28'], /"2024-02-30".*line 2/, AS_TIME],
  [['2024-01-31 10:00:00 EST'], /not a time/, AS_TIME],
  [['1706659200', '1706659201', '1706659200123'], /"1706659200123".*line 4/, AS_TIME],
  [['2024013110'], /"2024013110".*"dateFormat"/, AS_TIME],
  [['202401311030', '202413311030'], /"202413311030".*line 3/, AS_TIME],
  [['A1', '007'], /"007".*"types"/, { uses: { x: 'textKey' } }],
])('refuses %j', async (cells, message, options) => {
  expect(await refusal(column(cells), options)).toMatch(message);
});

it('doubts 1.234 among semicolons, and follows the other columns with a warning', async () => {
  expect(await refusal(column(['1.234'], ';'))).toContain('"decimal"');
  expect(await read(fileWith('x;y\n1.234;0,5\n'))).toMatchObject({
    values: { x: [1234], y: [0.5] },
    warnings: ['DECIMAL_MARK_GUESSED'],
  });
});

it('says how it read years of two digits', async () => {
  expect(await read(column(['1/31/69', '1/31/68']))).toMatchObject({
    values: { x: ['1969-01-31', '2068-01-31'] },
    warnings: ['DATE_FORMAT_GUESSED'],
  });
});

describe('a late cell', () => {
  it.each([
    ['1', '1.5', [1, 1.5]],
    ['1', '007', ['1', '007']],
    ['', '3', [null, 3]],
    ['1.000', '1.234,5', [1000, 1234.5]],
    ['02/01/2024', '01/31/2024', ['2024-02-01', '2024-01-31']],
    ['2024-01-31', '2024-01-31 10:00', ['2024-01-31T00:00:00Z', '2024-01-31T10:00:00Z']],
  ])('decides how %j is read when it is %j', async (usual, last, expected) => {
    const { x } = (await read(late(usual, last))).values;
    expect([x[0], x.at(-1)]).toEqual(expected);
  });

  it('that is no number is reported with file, line and value', async () => {
    expect(await refusal(late('1', 'twelve'), AS_NUMBER)).toMatch(/"twelve".*t\.csv", line 9002/);
  });
});

it('skips bad rows on request, and saves them', async () => {
  const at = folderWith({ 't.csv': 'id,x\na,1\nb,oops\nc,2,3\nd,4\n' });
  expect(await read(at('t.csv'), { ...AS_NUMBER, badRows: at('bad.csv') })).toMatchObject({
    values: { id: ['a', 'd'], x: [1, 4] },
    warnings: ['BAD_ROWS_SKIPPED'],
  });
  expect(readFileSync(at('bad.csv'), 'utf8').trim().split('\n')).toEqual([
    'file,line,problem,row',
    expect.stringMatching(/t\.csv,3,.*oops.*,"b,oops"$/),
    expect.stringMatching(/t\.csv,4,.*3 cells.*,"c,2,3"$/),
  ]);
  expect(await refusal(at('t.csv'), { badRows: at('t.csv') })).toContain('overwrite the input');
});
