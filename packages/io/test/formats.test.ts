import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { checkFitsInMemory } from '../src/formats/memory-limit.js';
import { fileWith, fixture, folderWith, read, refusal } from './files.js';

const NEW_YORK = { timeZone: 'America/New_York' };

describe('Parquet and Arrow', () => {
  const SALES = {
    id: [9007199254740992n, 9007199254740993n, null],
    kind: ['web', null, 'a café on the corner'],
    amount: [12.34, -0.05, null],
    day: ['2024-01-31', '1969-12-31', null],
    // One nanosecond before February, which must not be rounded into it.
    at: ['2024-01-31T23:59:59.999Z', '1969-12-31T23:59:59.999Z', null],
    paid: [true, false, null],
  };

  it.each([
    ...['pandas.parquet', 'polars.parquet', 'int96.parquet', 'version-2.parquet'],
    ...['pandas.feather', 'polars.arrow', 'polars.arrows'],
  ])('reads %s, beside a nested column', async (name) => {
    const options = { ...NEW_YORK, columns: Object.keys(SALES) };
    expect(await read(fixture(name), options)).toEqual({
      values: SALES,
      types: ['integer', 'string', 'float', 'date', 'timestamp', 'boolean'],
      warnings: [],
    });
  });

  it.each(['none', 'gzip', 'brotli', 'lz4', 'zstd'])('reads the codec %s', async (codec) => {
    expect((await read(fixture(`${codec}.parquet`))).values).toEqual({ x: [1.5, null] });
  });

  it.each(['unusual.parquet', 'unusual.arrow'])('reads the types of %s', async (name) => {
    const values = {
      wall: ['2024-01-31T17:00:00Z'],
      long: [12.34],
      nan: [null],
      nothing: [null],
    };
    const options = { ...NEW_YORK, columns: Object.keys(values) };
    expect((await read(fixture(name), options)).values).toEqual(values);
  });

  it.each(['unusual.parquet', 'unusual.arrow'])(
    'keeps a decimal id and the end of time in %s',
    async (name) => {
      expect((await read(fixture(name), { columns: ['key', 'forever'] })).values).toEqual({
        key: [9007199254740993n],
        forever: ['9999-12-31T23:59:59.999Z'],
      });
    },
  );

  it('refuses a decimal of over 38 digits, only where it is used', async () => {
    expect(await refusal(fixture('huge.parquet'))).toMatch(/"huge".*limit is 38/);
    expect((await read(fixture('huge.parquet'), { columns: ['x'] })).values).toEqual({ x: [1] });
  });

  it('refuses a nested column as a number', async () => {
    const options = { types: { nested: 'float' } } as const;
    expect(await refusal(fixture('pandas.parquet'), options)).toContain('nested values');
  });

  it.each(['pandas.parquet', 'polars.arrows'])('refuses %s when cut off', async (name) => {
    const path = fileWith(readFileSync(fixture(name)).subarray(0, -200), name);
    expect(await refusal(path)).toMatch(/Cannot read .*whole/);
  });

  it('tells the format by content', async () => {
    const path = fileWith(readFileSync(fixture('zstd.parquet')), 'part-00000');
    expect((await read(path)).values).toEqual({ x: [1.5, null] });
  });
});

it('refuses a table that is larger than memory, and points to the DuckDB engine', () => {
  const schema = Array.from({ length: 12_000 }, () => ({ name: 'x', type: 'float' as const }));
  expect(() => checkFitsInMemory(schema, 1e9)).toThrow(/96000.0 GB.*DuckDB engine/);
});

describe('workbooks', () => {
  it('are read under a title, with exact ids and dates', async () => {
    expect(await read(fixture('report.xlsx'), NEW_YORK)).toMatchObject({
      values: {
        id: ['007', '7'],
        large: [9007199254740992n, 9007199254740993n],
        amount: [12.34, -0.05],
        day: ['2024-01-31', '2024-02-01'],
        at: ['2024-01-31T19:00:00Z', '2024-02-01T05:00:00Z'],
        paid: [true, false],
      },
      warnings: ['SHEET_GUESSED', 'TITLE_ROWS_SKIPPED'],
    });
  });

  it('give a sheet by its name', async () => {
    const path = fixture('report.xlsx');
    expect((await read(path, { sheet: 'hours' })).values).toEqual({ opens: ['09:30:00'] });
    expect(await refusal(path, { sheet: 'Sale' })).toContain('Did you mean "Sales"');
  });

  it('may lack styles, and have line breaks in cells', async () => {
    const { values } = await read(fixture('plain.xlsx'));
    expect(values).toEqual({ note: ['één\ntwo'], amount: [1.125] });
  });

  it('have elapsed time as seconds, unlike a time of day or the first day', async () => {
    const { values } = await read(fixture('elapsed.xlsx'));
    expect(values).toEqual({
      shift: [108_000],
      pause: [5400.5],
      opens: ['09:30:00'],
      since: ['1900-01-01'],
    });
  });

  it('may count days from 1904', async () => {
    expect((await read(fixture('from-1904.xlsx'))).values).toEqual({ day: ['2024-01-31'] });
  });

  it('may have numbers as German text beside real ones', async () => {
    const { values } = await read(fixture('german.xlsx'));
    expect(values).toEqual({ units: [1200], amount: [1234.5], rate: [1.125] });
  });
});

describe('JSON', () => {
  const ROWS = [
    '{"id": 9007199254740993, "code": "7", "x": 12.34, "day": "2024-01-31"}',
    '{"x": NaN, "code": "é", "id": 9007199254740992, "tags": ["a"]}',
  ];

  it.each([
    ['t.json', `[\n${ROWS.join(',\n')}\n]\n`],
    ['marked.json', `\ufeff[${ROWS.join(',')}]`],
    ['utf-16.json', Buffer.from(`\ufeff[${ROWS.join(',')}]`, 'utf16le')],
    ['t.jsonl', ROWS.join('\n')],
    ['windows.jsonl', `\ufeff${ROWS.join('\r\n\r\n')}\r\n`],
    ['lines.json', ROWS.join('\n')],
  ])('is read from %s', async (name, content) => {
    expect((await read(fileWith(content, name))).values).toEqual({
      id: [9007199254740993n, 9007199254740992n],
      code: ['7', 'é'],
      x: [12.34, null],
      day: ['2024-01-31', null],
      tags: [null, ['a']],
    });
  });

  it('has quoted digits as text, until they are used as numbers', async () => {
    const path = fileWith('{"x": "1.5"}', 't.jsonl');
    expect((await read(path)).values).toEqual({ x: ['1.5'] });
    expect((await read(path, { uses: { x: 'number' } })).values).toEqual({ x: [1.5] });
  });

  it('warns of a key in two spellings', async () => {
    const { warnings } = await read(fileWith('{"x": 1}\n{"X": 2}', 't.jsonl'));
    expect(warnings).toEqual(['COLUMNS_DIFFER']);
  });

  it.each([
    ['t.json', '[{"x": 1},\n', /does not end with/],
    ['t.json', '[{"x": 1},]', /Malformed JSON, at/],
    ['t.json', '[{"x": 1}, 2]', /row 2 is not an object/],
    ['t.json', '{"rows": [{"x": 1}]}', /one object, with "rows"/],
    ['t.json', '{"x": ["a", "b"]}', /one object, with "x"/],
    ['t.jsonl', '{"x": 1}\n\n{"x": 2', /not a JSON object.*line 3/],
    ['t.jsonl', '{"x": 1, "x": 2}', /a key twice/],
    ['t.jsonl', '{"x": 1}\n{"x": "two"}', /"two".*line 2/],
  ])('refuses %s with %j', async (name, content, message) => {
    expect(await refusal(fileWith(content, name), { uses: { x: 'number' } })).toMatch(message);
  });
});

describe('folders', () => {
  it('have their files in order, each in its own dialect, without side files', async () => {
    const at = folderWith({
      'part-10.csv': 'B;a\n4;3\n',
      'part-2.csv': 'a,b\n1,2\n',
      'part-3.csv': '',
      _SUCCESS: '',
      '.part-2.csv.crc': 'x',
      '_temporary/part-0.csv': 'a,b\n9,9\n',
    });
    expect((await read(at())).values).toEqual({ a: [1, 3], b: [2, 4] });
    expect((await read(at('part-?.csv'))).values).toEqual({ a: [1], b: [2] });
  });

  it('take a name with brackets as it is', async () => {
    const at = folderWith({ 't[1].csv': 'a,b\n1,2\n', 't1.csv': 'a,b\n3,4\n' });
    expect((await read(at('t[1].csv'))).values.a).toEqual([1]);
    const bytes = readFileSync(fixture('zstd.parquet'));
    expect((await read(fileWith(bytes, "it's [1].parquet"))).values.x).toEqual([1.5, null]);
  });

  it.each([
    ['a.csv', 'x,y\n1,2\n', 'b.csv', 'x,z\n3,4\n'],
    [
      'a.parquet',
      readFileSync(fixture('huge.parquet')),
      'b.parquet',
      readFileSync(fixture('none.parquet')),
    ],
  ])('warn when another file lacks a column of %s', async (one, first, other, second) => {
    const at = folderWith({ [one]: first, [other]: second });
    expect((await read(at(), { columns: ['x'] })).warnings).toEqual(['COLUMNS_DIFFER']);
  });

  it('are refused where a time has a zone in only some files', async () => {
    expect(await refusal(fixture('zones'), NEW_YORK)).toMatch(
      /time zone in .*utc.* none in .*wall/,
    );
    expect((await read(fixture('zones'))).values.at).toEqual(Array(2).fill('2024-01-31T12:00:00Z'));
  });

  it.each([
    [{ 'a.csv': 'x\n1\n', 'b.json': '[]' }, /different formats/],
    [{ 'a.parquet': '', '_delta_log/0.json': '' }, /Delta/],
    [{ _SUCCESS: '' }, /no data files/],
  ])('are refused with %j', async (files, message) => {
    expect(await refusal(folderWith(files)())).toMatch(message);
  });
});

it.each(['delta/year=2024', 'delta/*/*.parquet', '**/*.parquet', 'delta/year=*'])(
  'refuses %s, which reaches into a Delta table',
  async (path) => {
    const at = folderWith({ 'delta/year=2024/a.parquet': '', 'delta/_delta_log/0.json': '' });
    expect(await refusal(at(path))).toMatch(/delta" is a Delta/);
  },
);

it.each(['lake/data', 'lake/**/*.parquet'])('refuses %s of an Iceberg table', async (path) => {
  const at = folderWith({ 'lake/data/a.parquet': '', 'lake/metadata/v1.metadata.json': '' });
  expect(await refusal(at(path))).toMatch(/lake" is a .*Iceberg table/);
});

describe('Hive partitions', () => {
  it.each([
    [
      ['1', 'NA'],
      ['1', 'NA'],
    ],
    [
      ['1.1', '1.10'],
      ['1.1', '1.10'],
    ],
    [
      ['1.0', '10.0'],
      [1, 10],
    ],
    [
      ['1', 'NULL'],
      [1, null],
    ],
  ])('keep %j apart', async (names, expected) => {
    const at = folderWith(Object.fromEntries(names.map((name) => [`p=${name}/a.csv`, 'x\n1\n'])));
    expect((await read(at())).values.p).toEqual(expected);
  });

  it('are columns, as pyarrow writes them', async () => {
    const { values } = await read(fixture('hive'));
    expect(values).toEqual({ x: [1, 2], year: [2023, 2024], shop: ['a/b é', null] });
  });

  const days = () =>
    folderWith({
      'day=2024-01-30/part-0.parquet': 'broken',
      'day=2024-01-31/part-0.parquet': readFileSync(fixture('zstd.parquet')),
      'day=2024-02-01/part-0.parquet': 'broken',
    })();

  it.each([
    [{ from: '2024-01-31', to: '2024-01-31' }],
    [['2024-01-31']],
    [[new Date('2024-01-31')]],
  ])('outside %j are never opened', async (day) => {
    const { values } = await read(days(), { partitions: { day } });
    expect(values).toEqual({ x: [1.5, null], day: ['2024-01-31', '2024-01-31'] });
    // Each alone, because DuckDB's threads race to report one of two broken files.
    for (const broken of ['2024-01-30', '2024-02-01']) {
      expect(await refusal(days(), { partitions: { day: [broken] } })).toContain('Cannot read');
    }
  });

  it('are compared by value, and typed from all of the folders', async () => {
    const at = folderWith({ 'm=9/a.csv': 'x\n1\n', 'm=10/a.csv': 'x\n2\n', 'm=11.5/a.csv': '"' });
    expect(await read(at(), { partitions: { m: { to: 10 } } })).toMatchObject({
      values: { x: [1, 2], m: [9, 10] },
      types: ['integer', 'float'],
    });
  });

  it('keep their columns when none is left', async () => {
    const { values } = await read(fixture('hive'), { partitions: { year: [1999] } });
    expect(values).toEqual({ x: [], year: [], shop: [] });
  });
});
