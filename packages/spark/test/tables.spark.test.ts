import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withTypes } from '@featureloom/engine';
import { rowsOf } from '@featureloom/engine/internal';
import { readTable, writeTable } from '@featureloom/io';
import { table } from 'arquero';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ConnectSession } from '../src/connect/session.js';
import { aggregated, derived, engineOver, ownDatabase } from './cluster.js';
import { planOf, rowsIn, temporaryFolder, urlOf, viewOf } from './cluster.js';

vi.setConfig({ testTimeout: 300_000, hookTimeout: 120_000 });

const SALES = withTypes(
  table({ shop: ['007', 'a/b', '007', null], month: [1, 1, 2, 2], value: [1, 10, 100, 1000] }),
  { month: 'integer', value: 'integer' },
);
const sales = { kind: 'memory', table: SALES } as const;
const overflowing = derived('value', 'value * 9000000000000000000');
const filesIn = (folder: string) => readdirSync(folder, { recursive: true }).sort();

describe('catalog tables', () => {
  test('stored types are read by our rules', async () => {
    const { session, database } = await ownDatabase();
    await session.run(`CREATE VIEW ${database}.typed AS SELECT 12.34BD AS price, 3Y AS tiny,
      9007199254740993L AS id, CAST('NaN' AS FLOAT) AS missing, DATE '2024-02-29' AS day,
      TIMESTAMP_NTZ '2024-11-03 01:30:00' AS wall, 'a' COLLATE UTF8_LCASE AS word`);
    const typed = {
      kind: 'catalog',
      name: `${database}.typed`,
      types: { tiny: 'string' },
    } as const;
    const engine = await engineOver({ typed }, { timeZone: 'America/New_York' });
    expect(await rowsIn(engine, 'typed', derived('same', "word = 'A'"))).toEqual([
      [12.34, '3', '9007199254740993', null, '2024-02-29', '2024-11-03T05:30:00Z', 'a', false],
    ]);
  });

  test('whole decimals beyond 2^53 stay apart, as those of a local file do', async () => {
    const ids = await viewOf(`SELECT CAST(id AS DECIMAL(38, 0)) AS id, 1 AS value,
      CAST(7 AS DECIMAL(38, 0)) AS small, CAST(id * 1000000BD AS DECIMAL(38, 0)) AS long, 12.50BD AS price
      FROM VALUES (9007199254740992), (9007199254740993), (9007199254740993) AS ids(id)`);
    const engine = await engineOver({ ids: { ...ids, types: { price: 'string' } } });
    const types = (await engine.schemaOf('ids')).map(({ type }) => type);
    expect(types).toEqual(['integer', 'integer', 'float', 'string', 'string']);
    const by = ['id', 'small', 'long', 'price'];
    expect(await rowsIn(engine, 'ids', aggregated('sum', 'value', by))).toEqual([
      ['9007199254740992', 7, '9007199254740992000000', '12.5', 1],
      ['9007199254740993', 7, '9007199254740993000000', '12.5', 2],
    ]);
  });

  test('a decimal that outgrows its float after the table was opened stops the run', async () => {
    const { session, database } = await ownDatabase();
    const name = `${database}.ids`;
    const select = (id: string) => `SELECT CAST(${id} AS DECIMAL(38, 0)) AS id`;
    await session.run(`CREATE VIEW ${name} AS ${select('1')}`);
    const engine = await engineOver({ ids: { kind: 'catalog', name } });
    const plan = await planOf(engine, 'ids');
    await session.run(`ALTER VIEW ${name} AS ${select('9007199254740993')}`);
    await expect(engine.run(plan)).rejects.toThrow('"id" holds 9007199254740993');
  });

  test('a partitioned table is written, survives a failed write, and is replaced', async () => {
    const { session, database } = await ownDatabase();
    const output = { kind: 'catalog', name: `${database}.out`, partitionBy: ['month'] } as const;
    const stored = () => session.rows(`SELECT month, value FROM ${output.name} ORDER BY value`);
    const engine = await engineOver({ sales });
    expect(await engine.write('sales', output)).toEqual({ rowCount: 4 });
    expect(await session.rows(`SHOW PARTITIONS ${output.name}`)).toEqual([
      ['month=1'],
      ['month=2'],
    ]);

    const failed = engine.write(await planOf(engine, 'sales', overflowing), output);
    await expect(failed).rejects.toMatchObject({ code: 'INVALID_DATA' });
    expect((await stored()).flat()).toEqual([1n, 1n, 1n, 10n, 2n, 100n, 2n, 1000n]);

    await engine.write(await planOf(engine, 'sales', derived('value', '-value')), output);
    await session.run(`REFRESH TABLE ${output.name}`);
    expect((await stored()).flat()).toEqual([2n, -1000n, 2n, -100n, 1n, -10n, 1n, -1n]);
    expect(await session.rows(`SHOW TABLES IN ${database}`)).toEqual([[database, 'out', false]]);
  });

  test('a missing table is named with the nearest one, and a view is not replaced', async () => {
    const { session, database } = await ownDatabase();
    const view = { kind: 'catalog', name: `${database}.sales` } as const;
    await session.run(`CREATE VIEW ${view.name} AS SELECT 1 AS value`);
    const engine = await engineOver({ sales, typo: { kind: 'catalog', name: `${database}.sale` } });
    await expect(engine.schemaOf('typo')).rejects.toMatchObject({
      code: 'UNKNOWN_TABLE',
      message: expect.stringContaining(`Did you mean "${view.name}"`),
    });
    const plan = await planOf(engine, 'sales');
    await expect(engine.write(plan, view)).rejects.toThrow('is a view');
    await expect(engine.write(plan, { ...view, name: `${database}x.out` })).rejects.toThrow(
      'Create the database first',
    );
  });
});

describe('Parquet on the cluster', () => {
  test('partitions keep their values, and those not asked for are never opened', async () => {
    const folder = temporaryFolder();
    const path = urlOf(folder, 'out');
    const engine = await engineOver({
      all: { kind: 'file', path },
      some: { kind: 'file', path, partitions: { month: { to: 1 }, shop: ['007'] } },
    });
    const partitionBy = ['month', 'shop'];
    await (await engineOver({ sales })).write('sales', { kind: 'file', path, partitionBy });
    expect((await rowsIn(engine, 'all', aggregated('sum', 'value', partitionBy))).flat()).toEqual([
      1,
      '007',
      1,
      1,
      'a/b',
      10,
      2,
      '007',
      100,
      2,
      null,
      1000,
    ]);
    const last = join(folder, 'out/month=2/shop=007');
    for (const name of readdirSync(last)) writeFileSync(join(last, name), 'damaged');
    expect(await rowsIn(engine, 'some')).toEqual([[1, 1, '007']]);
    await expect(rowsIn(engine, 'all')).rejects.toMatchObject({ code: 'ENGINE_ERROR' });
  });

  test('a failed write leaves the earlier output, and a good one replaces it', async () => {
    const folder = temporaryFolder();
    const output = { kind: 'file', path: urlOf(folder, 'out') } as const;
    const engine = await engineOver({ sales });
    await engine.write(await planOf(engine, 'sales'), output);
    const before = filesIn(join(folder, 'out'));
    const failed = engine.write(await planOf(engine, 'sales', overflowing), output);
    await expect(failed).rejects.toMatchObject({ code: 'INVALID_DATA' });
    expect(filesIn(join(folder, 'out'))).toEqual(before);
    await engine.write(await planOf(engine, 'sales', aggregated('sum')), output);
    expect(rowsOf(await readTable(join(folder, 'out')))).toEqual([[1111]]);
  });

  /** Damages the pages of the files that Spark is about to copy to `path`, some number of times. */
  function spoilCopies(path: string, times: number, sidecar: string) {
    const { command } = ConnectSession.prototype;
    const spy = vi.spyOn(ConnectSession.prototype, 'command');
    onTestFinished(() => spy.mockRestore());
    spy.mockImplementation(async function (this: ConnectSession, order, options) {
      if (!('write' in order) || order.write.path !== path || times-- <= 0) {
        return command.call(this, order, options);
      }
      const files = filesIn(sidecar).filter((name) => /\.parquet$/.test(name));
      const kept = files.map((name) => [join(sidecar, name), readFileSync(join(sidecar, name))]);
      for (const name of filesIn(sidecar)) if (/\.crc$/.test(name)) rmSync(join(sidecar, name));
      for (const [file, bytes] of kept) writeFileSync(file, Buffer.from(bytes).fill(255, 4, 24));
      return command.call(this, order, options).finally(() => {
        for (const [file, bytes] of kept) writeFileSync(file, bytes);
      });
    });
  }

  test('a failure while the new output is put in place leaves the earlier one', async () => {
    const folder = temporaryFolder();
    const output = { kind: 'file', path: urlOf(folder, 'out') } as const;
    const sidecar = join(folder, '_out.staging');
    const valuesAt = async (path: string) =>
      rowsOf((await readTable(path)).select('month', 'value').orderby('value')).flat();
    const earlier = [1, 1, 1, 10, 2, 100, 2, 1000];
    const engine = await engineOver({ sales });
    await engine.write('sales', { ...output, partitionBy: ['month'] });
    const negated = await planOf(engine, 'sales', derived('value', '-value'));

    spoilCopies(output.path, 1, sidecar);
    await expect(engine.write(negated, output)).rejects.toThrow('was put back');
    expect(await valuesAt(join(folder, 'out'))).toEqual(earlier);
    expect(filesIn(join(folder, 'out'))).toContain('month=2');

    vi.restoreAllMocks();
    spoilCopies(output.path, 2, sidecar);
    const { message } = await engine.write(negated, output).catch((error) => error);
    const [, kept] = /earlier output is in "(.*?)"/.exec(message)!;
    expect(await valuesAt(fileURLToPath(kept))).toEqual(earlier);

    await engine.write(negated, output);
    expect(await valuesAt(join(folder, 'out'))).toEqual([2, -1000, 2, -100, 1, -10, 1, -1]);
    expect(filesIn(sidecar)).toEqual([]);
  });

  test('an empty partitioned output keeps its columns, also when it is replaced', async () => {
    const folder = temporaryFolder();
    const output = { kind: 'file', path: urlOf(folder, 'out'), partitionBy: ['month'] } as const;
    const engine = await engineOver({ sales, none: { kind: 'memory', table: SALES.slice(0, 0) } });
    await engine.write('none', output);
    expect(await engine.write('none', output)).toEqual({ rowCount: 0 });
    expect((await readTable(join(folder, 'out'))).columnNames()).toEqual(SALES.columnNames());
  });

  test("inputs and other people's files are not overwritten, and a missing path is named", async () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'notes.txt'), 'mine');
    const engine = await engineOver({ sales });
    const plan = await planOf(engine, 'sales');
    await expect(engine.write(plan, { kind: 'file', path: urlOf(folder) })).rejects.toThrow(
      'holds "notes.txt"',
    );
    expect(filesIn(folder)).toEqual(['notes.txt']);
    const input = { kind: 'file', path: urlOf(folder, 'input') } as const;
    const reader = await engineOver({ sales, input });
    await expect(reader.write(plan, input)).rejects.toThrow('would overwrite the input "input"');
    await expect(reader.schemaOf('input')).rejects.toThrow(`finds no Parquet at "${input.path}"`);
  });

  test('checkpoints and repartitioning change no result, and leave no file', async () => {
    const folder = temporaryFolder();
    await writeTable(SALES, join(folder, 'sales.parquet'));
    const engine = await engineOver(
      { sales: { kind: 'file', path: urlOf(folder, 'sales.parquet') } },
      { checkpointFolder: urlOf(folder, 'saved'), repartition: true, shufflePartitions: 3 },
    );
    const saved = () => filesIn(join(folder, 'saved')).filter((name) => /\.parquet$/.test(name));
    const twoSteps = (scan) =>
      aggregated('max', 'sum')(aggregated('sum', 'value', ['month'])(scan));
    expect(await rowsIn(engine, 'sales', twoSteps)).toEqual([[1100]]);
    expect(saved()).not.toEqual([]);
    expect(await rowsIn(engine, 'sales')).toEqual(rowsOf(SALES));
    await engine.close();
    expect(saved()).toEqual([]);
  });
});

describe('local tables', () => {
  test('a CSV file goes up, and the result comes down to one', async () => {
    const folder = temporaryFolder();
    const [input, output] = [join(folder, 'in.csv'), join(folder, 'out.csv')];
    writeFileSync(input, 'id,value\n007,1.5\n7,\né😀,NA\n');
    const engine = await engineOver({ input: { kind: 'file', path: input } });
    const plan = await planOf(engine, 'input', derived('value', 'value * 3'));
    await engine.write(plan, { kind: 'file', path: output });
    expect(readFileSync(output, 'utf8')).toBe('id,value\n007,4.5\n7,\né😀,\n');
  });

  test('a table larger than one message goes up in chunks, in order, with progress', async () => {
    const text = Array.from({ length: 2000 }, (_, row) => 'x'.repeat(9000 + row));
    const engine = await engineOver({ long: { kind: 'memory', table: table({ text }) } });
    const uploaded: number[] = [];
    const result = await engine.run(await planOf(engine, 'long', derived('text', 'length(text)')), {
      onProgress: ({ task, fraction }) => task === 'Uploading long' && uploaded.push(fraction!),
    });
    expect(rowsOf(result).flat()).toEqual(text.map(({ length }) => length));
    expect(uploaded).toEqual([0, expect.closeTo(0.85, 1)]);
  });
});
