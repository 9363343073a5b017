import { readFileSync } from 'node:fs';
import { tableFromIPC } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import { openFileSet } from '../src/file-set.js';
import { readTable, writeTable } from '../src/index.js';
import { openDatabase, sqlText, writeQuery } from '../src/internal.js';
import { failureOf, fileWith, fixture, folderWith, read, refusal } from './files.js';

const FORMATS = ['parquet', 'arrow'];
const NEW_YORK = { timeZone: 'America/New_York' };

type Copy = (from: string, to: string, timeZone?: string) => Promise<unknown>;

const COPIES: [engine: string, Copy][] = [
  [
    'memory',
    async (from, to, timeZone) => writeTable(await readTable(from, { timeZone }), to, { timeZone }),
  ],
  [
    'duckdb',
    async (from, to, timeZone) => {
      const [files, database] = [await openFileSet(from, { timeZone }), await openDatabase()];
      await writeQuery(database, await files.toSql(database), to, { timeZone });
      database.close();
      await files.close();
    },
  ],
];

/** What DuckDB alone finds in a Parquet file. */
async function query(cells: string, path: string) {
  const database = await openDatabase();
  const sql = `SELECT ${cells} FROM read_parquet(${sqlText(path)})`;
  return database.rows(sql).finally(() => database.close());
}

describe.each(['pyarrow', 'pandas', 'polars', 'duckdb'])('what %s writes', (writer) => {
  const first = {
    opens: '09:30:00',
    clock: '23:59:10.0005',
    waited: 5400,
    lap: writer === 'duckdb' ? 1.5 : -1.5,
    count: 7,
    hash: '9223372036854775813',
    key: '100000000000000000001',
    tags: ['a', null, 'é'],
    embedding: [0.5, -1.25],
    bytes: '\\x00\\xFF\\x22a\\x5C',
    detail: {
      'unit price': 12345678901234568,
      id: '9007199254740993',
      day: '1969-12-31',
      at: '1969-12-31 23:59:59.000001+00',
      flags: [true, null],
    },
    ...(['pyarrow', 'duckdb'].includes(writer) && {
      id: '123e4567-e89b-12d3-a456-426614174000',
      counts: { 1: null, 2: 'b' },
    }),
  };

  it.each(FORMATS)('is read from %s', async (format) => {
    const { values } = await read(fixture(`types/${writer}.${format}`));
    const expected = Object.entries(first).map(([name, value]) => [name, [value, null]]);
    expect(values).toEqual(Object.fromEntries(expected));
  });
});

describe.each(COPIES)('on %s', (_, copy) => {
  const NESTED = ['embedding', 'bytes', 'detail', 'counts']
    .map((name) => `typeof(${name}), ${name}::VARCHAR`)
    .join();

  it.each(FORMATS)('nested and binary columns of %s come out as they went in', async (format) => {
    const at = folderWith();
    const expected = await query(NESTED, fixture('types/pyarrow.parquet'));
    await copy(fixture(`types/pyarrow.${format}`), at('a.parquet'));
    expect(await query(NESTED, at('a.parquet'))).toEqual(expected);
    await copy(fixture(`types/pyarrow.${format}`), at('b.arrow'));
    const written = tableFromIPC(readFileSync(at('b.arrow')));
    expect(String(written.getChild('embedding')!.type)).toBe('List<Float32>');
    expect(written.getChild('bytes')!.get(0)).toEqual(Uint8Array.of(0, 255, 34, 97, 92));
    await copy(at('b.arrow'), at('c.parquet'));
    expect(await query(NESTED, at('c.parquet'))).toEqual(expected);
  });

  it.each(FORMATS)('the ends of time of %s are written back unchanged', async (format) => {
    const at = folderWith();
    await copy(fixture(`types/ends.${format}`), at('a.arrow'));
    await copy(at('a.arrow'), at('b.csv'));
    await copy(at('b.csv'), at('c.parquet'));
    expect(await query('COLUMNS(*)::VARCHAR', at('c.parquet'))).toEqual([
      ['infinity', 'infinity', 'infinity'],
      ['-infinity', '-infinity', '-infinity'],
      ['9999-12-31', '9999-12-31 23:59:59.999999+00', '9999-12-31 23:59:59.999999+00'],
      [null, '9999-12-31 23:59:59.997+00', '9999-12-31 23:59:59.997+00'],
    ]);
    await copy(fixture(`types/ends.${format}`), at('d.csv'), NEW_YORK.timeZone);
    expect(readFileSync(at('d.csv'), 'utf8')).toContain('\ninfinity,infinity,infinity\n');
  });
});

describe.each(FORMATS)('%s files that differ in a type', (format) => {
  const path = fixture(`widening/*.${format}`);

  it('widen without loss', async () => {
    const values = {
      decimals: ['1000000000000000000000000000000', '7'],
      scales: [123456789, 1.2345],
      single: [16777217, 0.5],
      ids: [9007199254740993n, 2n],
      signs: [9007199254740993n, -1n],
      times: ['2024-01-01T05:00:00Z', '2024-01-03T03:00:00Z'],
      instants: ['2024-01-01T05:00:00Z', '2024-01-02T22:00:00Z'],
      units: ['9000-01-01T00:00:00Z', '1970-01-01T00:00:00.001Z'],
      durations: [5400, 5400],
      empty: [null, '2024-01-01'],
      lists: [[], ['a']],
      records: [
        { a: 1, b: null },
        { a: 2, b: 'x' },
      ],
    };
    const options = { ...NEW_YORK, columns: Object.keys(values) };
    expect((await read(path, options)).values).toEqual(values);
  });

  it('are text with a warning where one has text, and without where that is declared', async () => {
    const options = { columns: ['texts', 'rounded'], types: { rounded: 'string' } } as const;
    expect(await read(path, options)).toMatchObject({
      values: { texts: ['7', 'x'], rounded: ['9007199254740993', '0.5'] },
      warnings: expect.arrayContaining(['COLUMNS_DIFFER']) as string[],
    });
  });

  it.each(['rounded', 'unitless', 'unlike', 'nested'])('are both named for %s', async (name) => {
    const error = await failureOf(readTable(path, { columns: [name], onWarning: () => {} }));
    expect(error.message).toMatch(new RegExp(`"${name}" is .*first.${format}.*second.${format}`));
  });
});

describe('compressed data', () => {
  const bytes = readFileSync(fixture('types/checksums.arrow'));
  const frame = bytes.indexOf(Buffer.from('04224d18', 'hex'));
  const damaged = (source: Buffer, place: number) =>
    fileWith(
      Uint8Array.from(source, (byte, index) => byte ^ (index === place ? 8 : 0)),
      't.arrow',
    );

  it('is read with its checksums', async () => {
    const { values } = await read(fixture('types/checksums.arrow'));
    expect(values.amount).toEqual(Array.from({ length: 40 }, (_, index) => index * 1.5));
  });

  it('is an error wherever a bit of an LZ4 frame or of its length has changed', async () => {
    for (let place = frame - 8; place < frame + 150; place += 3) {
      const { message } = await failureOf(readTable(damaged(bytes, place)));
      expect(message).toContain('LZ4 data is damaged');
    }
  });

  it('is an error where a Zstandard frame has another length than stated', async () => {
    const zstd = readFileSync(fixture('types/pyarrow.arrow'));
    const path = damaged(zstd, zstd.indexOf(Buffer.from('28b52ffd', 'hex')) - 8);
    expect(await refusal(path)).toContain('Zstandard data is damaged');
  });

  it("is refused by name in Parquet's older LZ4 codec", async () => {
    // In the footer the codec follows the column's name. 7 is LZ4_RAW and 5 is LZ4, both doubled.
    const older = readFileSync(fixture('lz4.parquet'), 'latin1').replaceAll(
      'x\x15\x0e',
      'x\x15\x0a',
    );
    const path = fileWith(Buffer.from(older, 'latin1'), 't.parquet');
    expect(await refusal(path)).toMatch(/older LZ4 codec.*lz4_raw/);
  });
});

describe.each(['parquet', 'csv'] as const)('partitions of %s', (format) => {
  const write = async (name: string, value: string) => {
    const at = folderWith({ 't.jsonl': JSON.stringify({ [name]: value, x: 1 }) });
    await writeTable(await readTable(at('t.jsonl')), at('out'), { format, partitionBy: [name] });
    return (await readTable(at('out'))).objects();
  };

  it.each([
    ['_p', '東'.repeat(28)],
    ['a=b/c', '../%41 =\\'],
    ['~$p', 'NULL'],
  ])('read back with %s and %j', async (name, value) => {
    expect(await write(name, value)).toEqual([{ x: 1, [name]: value }]);
  });

  it.each([
    ['.p', 'v', /"\.p" would make hidden folders/],
    ['city', '東'.repeat(28), /"東+" of the partition column "city".*255 bytes/],
    ['p', '__HIVE_DEFAULT_PARTITION__', /"__HIVE.*"p" is the mark for null/],
  ])('are refused for %s and %j', async (name, value, message) => {
    expect((await failureOf(write(name, value))).message).toMatch(message);
  });
});
