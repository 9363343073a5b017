// Our own readers and writer, held against DuckDB.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { TimeZone } from '@featureloom/core/internal';
import { table } from 'arquero';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { Codecs } from '../src/bytes/codecs.js';
import { openFileSet } from '../src/file-set.js';
import { openScan } from '../src/formats/open-scan.js';
import { writeTable, type ReadOptions } from '../src/index.js';
import { fetchRelation, openDatabase, sqlText } from '../src/internal.js';
import { fileWith, fixture, folderWith, read } from './files.js';

const database = await openDatabase();
afterAll(() => database.close());

const cellsOf = (column) => Array.from(column, (_, row) => column.cell(row));

/** The cells that we read by ourselves, of each column or of none, beside those that DuckDB reads. */
async function readBothWays(path: string, options: ReadOptions = {}) {
  const files = await openFileSet(path, { ...options, onWarning() {} });
  try {
    const fetched = await fetchRelation(database, await files.toSql(database));
    const columns = fetched.schema.map((field, index) => ({ ...field, index }));
    const direct = await files['scan'].readDirectly?.({ columns });
    return columns.map(({ name }, index) => ({
      name,
      ours: direct?.columns[index] && cellsOf(direct.columns[index]),
      theirs: cellsOf(fetched.column(name)),
    }));
  } finally {
    await files.close();
  }
}

async function writtenByDuckdb(columns: Record<string, string>, rows: number, settings = '') {
  const path = folderWith()('t.parquet');
  const cells = Object.entries(columns).map(([name, value]) => `${value} AS ${name}`);
  await database.run(
    `COPY (SELECT ${cells.join(', ')} FROM range(${rows}) t(n)) TO ${sqlText(path)} (FORMAT parquet ${settings})`,
  );
  return path;
}

const EVERYDAY = {
  flag: 'n % 3 = 0',
  tiny: '(n % 256 - 128)::TINYINT',
  small: '(n * 13 % 65536)::USMALLINT',
  word: '(hash(n) % 4294967296)::BIGINT - 2147483648',
  long: '(hash(n) % 18014398509481983)::BIGINT - 9007199254740991',
  single: '(n / 7)::FLOAT',
  odd: "['nan', 'inf', '-inf', '5e-324', '0.1'][n % 5 + 1]::DOUBLE",
  cents: '((n * 37 - 5000) / 100)::DECIMAL(9, 2)',
  money: '((n * 1234567891 - 500000) / 1000)::DECIMAL(15, 3)',
  day: "DATE '1969-12-01' + (n % 100)::INTEGER",
  wall: "TIMESTAMP '2024-03-30' + to_microseconds(n * 777777777)",
  instant: "TIMESTAMPTZ '1969-12-31' + to_microseconds(n * 77777777)",
  millis: "(TIMESTAMP '2024-10-26' + to_milliseconds(n * 777777))::TIMESTAMP_MS",
  nanos: 'make_timestamp_ns(if(n < 9, n * 1000 - 9000, n * 333))',
  few: "['', 'a', 'é', 'seven77', 'eight888', '😀 and a longer text'][n % 6 + 1]",
  many: 'md5(n::VARCHAR)[1:n % 33]',
};
const withNulls = (columns) =>
  Object.fromEntries(
    Object.entries(columns).map(([name, value]) => [
      name,
      `CASE WHEN hash(n, '${name}') % 4 > 0 AND n < 4500 THEN ${value} END`,
    ]),
  );

describe('Parquet', () => {
  it.each([
    ['snappy', EVERYDAY, 'UTC'],
    ['zstd', withNulls(EVERYDAY), 'Europe/Berlin'],
    ['uncompressed', withNulls(EVERYDAY), 'UTC'],
  ])(
    'of every everyday type reads as in DuckDB, with the codec %s',
    async (codec, columns, timeZone) => {
      const path = await writtenByDuckdb(
        columns,
        7000,
        `, COMPRESSION ${codec}, ROW_GROUP_SIZE 2048`,
      );
      for (const { name, ours, theirs } of await readBothWays(path, { timeZone })) {
        expect(JSON.stringify(ours?.map(String)), name).toBe(JSON.stringify(theirs.map(String)));
      }
    },
  );

  it.each(['pandas', 'polars', 'version-2', 'none', 'zstd', 'types/checksums'])(
    'from %s reads as in DuckDB',
    async (name) => {
      const columns = (await readBothWays(fixture(`${name}.parquet`))).filter(({ ours }) => ours);
      expect(columns.length).toBeGreaterThan(0);
      for (const { ours, theirs } of columns) expect(ours).toEqual(theirs);
    },
  );

  it('leaves to DuckDB only the columns that a float would round or that are nested', async () => {
    const path = await writtenByDuckdb(
      {
        plain: 'n',
        id: '9007199254740992 + n',
        ending: "['2024-01-01', 'infinity'][n + 1]::DATE",
        tags: "['a']",
        text: "'x' || n",
      },
      2,
    );
    const direct = (await readBothWays(path)).filter(({ ours }) => ours).map(({ name }) => name);
    expect(direct).toEqual(['plain', 'text']);
    expect((await read(path, { columns: ['text', 'id', 'plain'] })).values).toEqual({
      text: ['x0', 'x1'],
      id: [9007199254740992n, 9007199254740993n],
      plain: [0, 1],
    });
  });

  it('with any damage is left to DuckDB, or reads as it does there', async () => {
    const { long, few, many, flag } = EVERYDAY;
    const columns = withNulls({ long: `${long} % 1000`, few, many, flag });
    const bytes = readFileSync(await writtenByDuckdb(columns, 200));
    const dataEnd = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
    const outcomes = new Set<string>();
    const damage = fc.asyncProperty(
      fc.integer({ min: 4, max: dataEnd - 1 }),
      fc.nat(7),
      async (place, bit) => {
        const damaged = Buffer.from(bytes);
        damaged[place] ^= 1 << bit;
        const path = fileWith(damaged, 't.parquet');
        for (const { ours, theirs } of await readBothWays(path).catch(() => [])) {
          outcomes.add(ours ? 'read' : 'left');
          if (ours) expect(ours).toEqual(theirs);
        }
      },
    );
    await fc.assert(damage, { seed: 16, numRuns: 60 });
    expect(outcomes).toContain('read');
  });

  it('never traps or hangs on damage that DuckDB refuses', async () => {
    const bytes = readFileSync(await writtenByDuckdb(withNulls(EVERYDAY), 100));
    const context = { zone: new TimeZone('UTC'), database: async () => database, onWarning() {} };
    const path = fileWith(bytes, 't.parquet');
    const scan = await openScan(path, [path], context);
    const files = await openFileSet(path);
    const columns = files.header.map((field, index) => ({ ...field, index }));
    await files.close();
    let leftCount = 0;
    const damage = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (place, byte) => {
      writeFileSync(path, Buffer.from(bytes).fill(byte, place, place + 1));
      const direct = await scan.readDirectly({ columns });
      leftCount += +direct.columns.includes(undefined);
      for (const column of direct.columns) expect(column?.length ?? 100).toBe(100);
    });
    await fc.assert(damage, { seed: 16, numRuns: 400 });
    expect(leftCount).toBeGreaterThan(20);
  });
});

describe('the Parquet writer', () => {
  const ROWS = 140_000;
  const noise = (row: number) => (Math.imul(row ^ (row >> 7), 0x9e3779b1) >>> 0) / 2 ** 32;
  const SHAPES = {
    random: (row) => noise(row),
    cents: (row) => Math.round(noise(row) * 1e6) / 100,
    repeated: (row) => (row % 7 === 0 ? null : Math.round(noise(row) * 3000) / 8 - 5),
    sparse: (row) => (noise(row) < 0.99 ? 0 : noise(row + 1)),
    runs: (row) => Math.sqrt(row >> 3),
    counts: (row) => (row % 1000 === 0 ? null : Math.floor(noise(row) * 300) - 7),
    ids: (row) => 2 ** 40 + row * 3,
    spread: (row) => Math.floor(noise(row) * 50) * 2 ** 33,
    lateNulls: (row) => (row < 2 ** 17 ? row / 3 : null),
  };

  it('writes what DuckDB reads, whatever encoding the values get', async () => {
    const columns = Object.entries(SHAPES).map(([name, at]) => [
      name,
      Array.from({ length: ROWS }, (_, row) => at(row)),
    ]);
    const path = folderWith()('t.parquet');
    await writeTable(table(Object.fromEntries(columns)), path);
    const both = await readBothWays(path);
    both.forEach(({ name, ours, theirs }, index) => {
      const differs = (cell, row) => cell !== theirs[row] || cell !== ours[row];
      expect(columns[index][1].findIndex(differs), name).toBe(-1);
    });
  });

  it('compresses any bytes into what decompresses to them', () => {
    const codecs = new Codecs();
    const phrase = fc.uint8Array({ minLength: 1, maxLength: 90, max: 3, size: 'max' });
    const repeats = fc.array(fc.tuple(phrase, fc.integer({ min: 1, max: 30 })), { maxLength: 12 });
    const property = fc.property(
      repeats,
      fc.constantFrom(1, 4, 8),
      fc.nat(7),
      (parts, step, first) => {
        const bytes = Buffer.concat(parts.flatMap(([part, times]) => Array(times).fill(part)));
        const source = codecs.put('source', bytes);
        const [stored, plain] = ['stored', 'plain'].map((name) =>
          codecs.room(name, 2 * bytes.length + 32),
        );
        const end = codecs.loops.compress(source, bytes.length, first % step, step, stored);
        expect(codecs.loops.decompress(stored, end, plain, bytes.length)).toBe(1);
        expect(codecs.bytes(plain, bytes.length).equals(bytes)).toBe(true);
        expect(codecs.loops.decompress(stored, end - 1, plain, bytes.length)).toBe(0);
      },
    );
    fc.assert(property, { seed: 16, numRuns: 300 });
  });
});

describe('CSV', () => {
  const HEADER = 'id,amount,day,at,note';
  const PLAIN = [
    ['0', '-7', '999999999999999', '"12"', '', 'NA'],
    [
      '1.5',
      '-0.25',
      '3',
      '7.',
      '0.30000000000000004',
      '123456789012.123456789',
      '1e-05',
      '2.5E+20',
      '',
    ],
    ['2024-02-29', '1900-02-28', '2000-02-29', '0100-01-01', '9999-12-31', 'NA'],
    ['2024-03-31 02:30:00', '2024-10-27T02:30:00.5', '1969-12-31 23:59:59.999999', ''],
    ['a', ' b ', 'é😀', '"c, d"', '""', 'NA', 'exactly8', 'a text of many more bytes'],
  ];
  const UNUSUAL = [
    ['007', '+5', '1 ', '9007199254740993', '1.0', 'null', '-', '1e3', 'id'],
    ['.5', '00.5', '1,5', '1.2.3', 'NaN', 'inf', '1e999', '1234567890123456.5', '1.5x'],
    ['2023-02-29', '2024-13-01', '2024-1-01', '2100-02-29', '0000-01-01', 'infinity', '2024/01/01'],
    [
      '2024-01-01 24:00:00',
      '2024-01-01 10:00',
      '2024-01-01 10:00:00Z',
      '2024-01-01 10:00:00+02:00',
      '2024-01-01 10:00:00.1234567',
      '9999-12-31 23:59:59.999999',
      '2024-01-01',
    ],
    ['"a""b"', 'a"b', '"a\nb"', '"a" ', 'a\rb', 'a,b'],
  ];
  const FIRST_ROW = '1,0.5,2024-01-01,2024-01-01 10:00:00,z';
  const row = fc.tuple(...PLAIN.map((cells) => fc.constantFrom(...cells)));
  const rows = fc.array(row, { maxLength: 12 });
  const fileOf = (cells: string[][], ending = '\n', last = '') =>
    fileWith([HEADER, FIRST_ROW, ...cells.map((own) => own.join(','))].join(ending) + last);

  it('with plain cells reads as in DuckDB', async () => {
    const zones = fc.constantFrom('UTC', 'Europe/Berlin');
    const endings = fc.constantFrom(['\n', ''], ['\n', '\n'], ['\r\n', '\r\n']);
    const property = fc.asyncProperty(rows, zones, endings, async (cells, timeZone, ending) => {
      for (const { ours, theirs } of await readBothWays(fileOf(cells, ...ending), { timeZone })) {
        expect(ours).toEqual(theirs);
      }
    });
    await fc.assert(property, { seed: 16, numRuns: 12 });
  });

  it('with one unusual cell or line is left to DuckDB', async () => {
    const columns = ['integer', 'float', 'date', 'timestamp', 'string'].map((type, index) => ({
      type,
      index,
    }));
    const context = {
      zone: new TimeZone('Europe/Berlin'),
      onWarning() {},
      guessedEncodings: new Set(),
      fitted: [],
    };
    const readDirectly = async (line: string, wanted = columns) => {
      const path = fileOf([...Array(3).fill([FIRST_ROW]), [line], [FIRST_ROW]]);
      return (await openScan(path, [path], context)).readDirectly({ columns: wanted });
    };
    const lines = UNUSUAL.flatMap((cells, place) =>
      cells.map((cell) => FIRST_ROW.split(',').with(place, cell).join(',')),
    );
    expect((await readDirectly(FIRST_ROW)).rowCounts).toEqual([6]);
    for (const line of [...lines, '', ',,,,', '1,2', HEADER]) {
      expect(await readDirectly(line), line).toBeUndefined();
    }
    expect(await readDirectly(HEADER.toUpperCase(), columns.slice(4))).toBeUndefined();
  });

  it('may end each row with a delimiter', async () => {
    const options = { delimiter: '|', names: ['id', 'note'] };
    const [id, note] = await readBothWays(fileWith('1|a|\n2||\n'), options);
    expect([id.ours, note.ours]).toEqual([
      [1, 2],
      ['a', null],
    ]);
  });
});

it('reads and writes a large table alike on any number of threads', async () => {
  const at = folderWith();
  const query = `SELECT n, n / 8 AS part, 'key ' || hash(n) % 9999 AS key, nullif(n % 5, 0) AS few,
    n * 1000003 AS far, TIMESTAMP '2024-01-01' + to_seconds(n) AS "at" FROM range(720000) t(n)`;
  await database.run(`COPY (${query}) TO ${sqlText(at('t.csv'))}`);
  // Worker threads run only from the build.
  const program = `
    import { readTable, writeTable } from ${JSON.stringify(new URL('../dist/index.js', import.meta.url).href)};
    const onWarning = ({ message }) => { throw new Error(message); };
    await writeTable(await readTable('t.csv', { threads: 3, onWarning }), 'one.parquet', { threads: 1 });
    await writeTable(await readTable('one.parquet', { threads: 3, onWarning }), 'three.parquet', { threads: 3, onWarning });`;
  execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: at() });
  expect(readFileSync(at('three.parquet')).equals(readFileSync(at('one.parquet')))).toBe(true);
  const digest = (from: string) =>
    database.rows(
      `SELECT bit_xor(hash(n, part, key, few, far, epoch_us("at")))::VARCHAR, count(*) FROM ${from}`,
    );
  expect(await digest(sqlText(at('three.parquet')))).toEqual(await digest(`(${query})`));
});
