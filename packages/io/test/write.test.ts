import { readFileSync, readdirSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import {
  NumberColumn,
  TextColumn,
  WideIntegerColumn,
  relationOf,
  toTable,
} from '@featureloom/engine/internal';
import type { Column } from '@featureloom/engine/internal';
import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { readTable, writeTable } from '../src/index.js';
import type { WriteOptions } from '../src/index.js';
import { openDatabase, sqlText } from '../src/internal.js';
import { failureOf, fileWith, folderWith, read } from './files.js';

const CSV = `id,code,amount,count,day,at,paid
9007199254740992,007,12.34,-3,2024-01-31,2024-01-31T10:00:00.123456Z,true
9007199254740993,7,-0.05,4294967296,1969-12-31,1969-12-31T23:59:59Z,false
,"a ""café"", on the corner",,,,,
-1,,1e+21,0,9999-12-31,9999-12-31T23:59:59Z,true
`;
const quiet = { onWarning: () => {} };

async function query(path: string, sql: string) {
  const database = await openDatabase();
  return database.rows(sql.replace('FILE', sqlText(path))).finally(() => database.close());
}

const tableOf = (columns: Record<string, Column>) =>
  toTable(
    relationOf(Object.keys(columns), Object.values(columns), Object.values(columns)[0].length),
  );

it.each<[string, WriteOptions?]>([
  ...['t.csv', 't.tsv', 't.csv.gz', 't.json', 't.jsonl', 't.arrow', 't.arrows', 't.parquet'].map(
    (name): [string] => [name],
  ),
  ['t.parquet', { compression: 'none' }],
  ['t.parquet', { compression: 'zstd' }],
  ['t.parquet', { compression: 'gzip' }],
])('keeps large ids, padded ids, decimals, times and nulls in %s %j', async (name, options) => {
  const at = folderWith({ 'in.csv': CSV });
  const summary = await writeTable(await readTable(at('in.csv')), at(name), options);
  await writeTable(await readTable(at(name)), at('again.csv'));
  expect([summary.rowCount, readFileSync(at('again.csv'), 'utf8')]).toEqual([4, CSV]);
});

it('writes times with the offset of the zone, and gzips by the name', async () => {
  const path = folderWith()('t.csv.gz');
  const times = table({
    at: [new Date('2024-01-31T10:00Z'), new Date('2024-07-31T10:00Z')],
    x: [NaN, -0],
  });
  await writeTable(times, path, { timeZone: 'America/St_Johns', delimiter: ';' });
  expect(gunzipSync(readFileSync(path)).toString()).toBe(
    'at;x\n2024-01-31T06:30:00-03:30;\n2024-07-31T07:30:00-02:30;0.0\n',
  );
});

it('keeps the null rows of a single column in CSV', async () => {
  const path = folderWith()('t.csv');
  await writeTable(table({ x: [1.5, null, 2] }), path);
  expect((await read(path)).values).toEqual({ x: [1.5, null, 2] });
});

describe('Parquet', () => {
  it('has the right cell in every row of several row groups', async () => {
    const rows = Array.from({ length: 140_003 }, (_, row) => row);
    const numbers = (value: (row: number) => number) =>
      Float64Array.from(rows, (row) => (row % 7 === 0 ? NaN : value(row)));
    const path = folderWith()('t.parquet');
    const columns = {
      i: new NumberColumn('integer', Float64Array.from(rows)),
      float: new NumberColumn(
        'float',
        numbers((row) => row / 8),
      ),
      integer: new NumberColumn(
        'integer',
        numbers((row) => -row * 1e9),
      ),
      flag: new NumberColumn(
        'boolean',
        numbers((row) => Number(row % 3 === 0)),
      ),
      day: new NumberColumn(
        'date',
        numbers((row) => row - 500),
      ),
      time: new NumberColumn(
        'timestamp',
        numbers((row) => row * 1e9),
      ),
      wide: new WideIntegerColumn(
        BigInt64Array.from(rows, (row) => 2n ** 60n + BigInt(row)),
        Uint8Array.from(rows, (row) => Number(row % 7 === 0)),
      ),
      text: new TextColumn(
        Int32Array.from(rows, (row) => (row % 7 === 0 ? -1 : row)),
        rows.map((row) => `é, number ${row}`),
      ),
      unique: new TextColumn(Int32Array.from(rows), rows.map(String)),
      late: new TextColumn(
        Int32Array.from(rows, (row) => (row < 70_000 ? -1 : row % 2)),
        ['', 'a text of some length'],
      ),
    };
    await writeTable(tableOf(columns), path);
    const usually = (value: string) => `CASE WHEN n % 7 <> 0 THEN ${value} END`;
    const expected = [
      ...['n / 8', '-n * 1000000000', 'n % 3 = 0', "DATE '1970-01-01' + (n - 500)::INTEGER"],
      ...['to_timestamp(n * 1000)', '1152921504606846976 + n', "'é, number ' || n"],
    ].map(usually);
    const late = "CASE WHEN n >= 70000 THEN ['', 'a text of some length'][n % 2 + 1] END";
    const sql = `SELECT count(*) FROM (FROM FILE INTERSECT ALL
      SELECT n, ${expected.join(', ')}, n::VARCHAR, ${late} FROM range(140003) AS rows(n))`;
    expect(await query(path, sql)).toEqual([[140_003n]]);

    const again = await readTable(path, { columns: ['text', 'unique', 'late'] });
    for (const name of ['text', 'unique', 'late'] as const) {
      expect([...again.values(name)].join('|')).toBe([...columns[name]].join('|'));
    }
  });

  it.each(['snappy', 'none'] as const)(
    'keeps integers of any range, with %s',
    async (compression) => {
      const ranges = [1, 2, 255, 256, 257, 300, 5000, 8192, 9000, 70_000];
      const offsets = [0, -100, 2 ** 53 - 70_001];
      const cases = ranges.flatMap((range) => offsets.map((offset) => ({ range, offset })));
      const columns = cases.map(({ range, offset }, index) => {
        const valueAt = (row) => (index % 2 && row % 11 === 0 ? NaN : offset + (row % range));
        const values = Float64Array.from({ length: 70_003 }, (_, row) => valueAt(row));
        return [`c${index}`, new NumberColumn('integer', values)];
      });
      const path = folderWith()('t.parquet');
      await writeTable(tableOf(Object.fromEntries(columns)), path, { compression });
      const expected = cases.map(
        ({ range, offset }, index) =>
          `CASE WHEN ${index % 2} = 0 OR n % 11 <> 0 THEN ${offset} + n % ${range} END`,
      );
      const sql = `SELECT count(*) FROM (SELECT row_number() OVER () - 1, * FROM FILE INTERSECT ALL
      SELECT n, ${expected.join(', ')} FROM range(70003) AS rows(n))`;
      expect(await query(path, sql)).toEqual([[70_003n]]);
    },
  );

  it('states the bounds by which readers skip row groups', async () => {
    const path = folderWith()('t.parquet');
    await writeTable(
      await readTable(fileWith(CSV), { columns: ['amount', 'count', 'day', 'paid'] }),
      path,
    );
    const sql =
      'SELECT stats_min_value, stats_max_value, stats_null_count FROM parquet_metadata(FILE)';
    expect(await query(path, sql)).toEqual([
      ['-0.05', '1e+21', 1n],
      ['-3', '4294967296', 1n],
      ['1969-12-31', '9999-12-31', 1n],
      ['false', 'true', 1n],
    ]);
  });

  it('keeps the types of a table without rows', async () => {
    const path = folderWith()('t.parquet');
    await writeTable((await readTable(fileWith(CSV))).slice(0, 0), path);
    const { types, values } = await read(path);
    expect([types.join(), values.id]).toEqual([
      'integer,string,float,integer,date,timestamp,boolean',
      [],
    ]);
  });

  it('keeps lists and very long text', async () => {
    const path = folderWith()('t.parquet');
    const values = { tags: [['a', 'b'], null], text: ['x'.repeat(5000), null] };
    await writeTable(table(values), path);
    expect((await read(path)).values).toEqual(values);
  });
});

describe('formulas in CSV', () => {
  const texts = ['=1+1', '+A1', '-A1', '@SUM(A1)', '\t=1', ' =1', '-5', '-', 'a=b'];
  const risky = table({ '=name': texts, x: texts.map(() => -1.5) });

  it('are guarded and counted, and numbers are not', async () => {
    const path = folderWith()('t.csv');
    const messages: string[] = [];
    const summary = await writeTable(risky, path, {
      onWarning: ({ message }) => messages.push(message),
    });
    expect((await read(path)).values).toEqual({
      "'=name": ["'=1+1", "'+A1", "'-A1", "'@SUM(A1)", "'\t=1", "' =1", '-5', '-', 'a=b'],
      x: texts.map(() => -1.5),
    });
    expect([summary.guardedCells, messages]).toEqual([
      7,
      [expect.stringMatching(/7 cells.*guardFormulas/)],
    ]);
  });

  it('are counted in each row that repeats one', async () => {
    const same = table({ text: Array(5000).fill('=1') });
    expect((await writeTable(same, folderWith()('t.csv'), quiet)).guardedCells).toBe(5000);
  });

  it.each<[string, WriteOptions]>([
    ['t.csv', { guardFormulas: false }],
    ['t.parquet', {}],
  ])('stay in %s with %j', async (name, options) => {
    const path = folderWith()(name);
    expect((await writeTable(risky, path, options)).guardedCells).toBe(0);
    expect((await read(path)).values['=name']).toEqual(texts);
  });
});

describe('partitions', () => {
  it.each(['parquet', 'csv'] as const)('of %s keep any text as a value', async (format) => {
    const at = folderWith();
    const shops = ['../up', 'a=b é%20', '007', '7', 'NULL', '_x', null];
    const rows = table({ shop: shops, x: Int32Array.from(shops.keys()) });
    await writeTable(rows, at('out'), { format, partitionBy: ['shop'] });
    expect((await readTable(at('out'))).orderby('x').array('shop')).toEqual(shops);
    expect([readdirSync(at()), readdirSync(at('out')).includes('_SUCCESS')]).toEqual([
      ['out'],
      true,
    ]);
  });

  it('replace all of an earlier output', async () => {
    const path = folderWith()('out');
    for (const shop of ['a', 'b'])
      await writeTable(table({ shop: [shop], x: [1] }), path, { partitionBy: ['shop'] });
    expect(readdirSync(path).sort()).toEqual(['_SUCCESS', 'shop=b']);
  });
});

it.each<[string, object, WriteOptions, RegExp]>([
  ['t.xlsx', { x: [1] }, {}, /only read/],
  ['t.bin', { x: [1] }, {}, /does not tell the format/],
  ['t.csv', { x: [1] }, { compression: 'zstd' }, /no meaning for csv/],
  ['t.parquet', { x: [1], X: [2] }, {}, /only by letter case/],
  ['t.csv', { x: [1], X: [2] }, {}, /only by letter case/],
  ['t', { x: [1] }, { partitionBy: ['y'] }, /Unknown column "y"/],
])('refuses %s of %j with %j, and leaves nothing', async (name, columns, options, message) => {
  const at = folderWith();
  expect((await failureOf(writeTable(table(columns), at(name), options))).message).toMatch(message);
  expect(readdirSync(at())).toEqual([]);
});

it("warns where a zone would move Arquero's days to the evening before", async () => {
  const codes: string[] = [];
  const onWarning = ({ code }) => codes.push(code);
  const days = table({ day: [new Date('2024-04-01'), new Date('2024-04-02')] });
  await writeTable(days, folderWith()('t.csv'), { onWarning });
  await writeTable(days, folderWith()('t.csv'), { onWarning, timeZone: 'America/New_York' });
  expect(codes).toEqual(['DAYS_AS_INSTANTS']);
});
