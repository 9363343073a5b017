import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { aggregateNode, deriveNode, joinNode } from '@featureloom/core/internal';
import { decomposeNode } from '@featureloom/timeseries/internal';
import { parseExpression, scanNode } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import { readTable } from '@featureloom/io';
import { openDatabase, sqlText } from '@featureloom/io/internal';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { DuckDbEngine } from '../src/index.js';

const ROW_COUNT = 2_000_000;
const root = mkdtempSync(join(tmpdir(), 'featureloom-test-'));
const [LARGE, SMALL] = [join(root, 'large.parquet'), join(root, 'small.csv')];
const newFolder = () => mkdtempSync(join(root, 'case-'));

async function query(sql: string) {
  const database = await openDatabase();
  return database.rows(sql).finally(() => database.close());
}

beforeAll(async () => {
  writeFileSync(SMALL, 'shop,value\n007,1\n7,10\n007,100\n');
  const rows = `SELECT range AS value, range % 4 AS shop FROM range(${ROW_COUNT})`;
  await query(`COPY (${rows}) TO ${sqlText(LARGE)}`);
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

async function open(path: string, options = {}) {
  const tables = new Map([['rows', { kind: 'file', path } as const]]);
  const engine = await DuckDbEngine.open({ tables, ...options });
  onTestFinished(() => engine.close());
  const scan = scanNode('rows', await engine.schemaOf('rows'));
  return { engine, scan, plan: (step) => ({ root: step(scan), timeZone: 'UTC' }) };
}

const aggregated = (agg, by: string[]) => (input) =>
  aggregateNode(input, {
    by,
    measures: [{ name: agg, aggregation: { agg, of: parseExpression('value') } }],
  });
const derived = (text: string) => (input) =>
  deriveNode(input, [{ name: 'value', value: parseExpression(text) }]);

describe('a memory limit', () => {
  const tight = { memoryLimit: '64MB', threads: 1 };

  test('work beyond it spills, the result streams to its file, and nothing is left', async () => {
    const [temporaryDirectory, path] = [newFolder(), join(newFolder(), 'out.parquet')];
    const { engine, plan } = await open(LARGE, { ...tight, temporaryDirectory });
    const seen = new Set<string>();
    const fractions: number[] = [];
    const onProgress = ({ fraction }: { fraction?: number }) => {
      if (fraction !== undefined) fractions.push(fraction);
      for (const name of readdirSync(temporaryDirectory, { recursive: true })) seen.add(`${name}`);
    };
    const sums = plan(aggregated('sum', ['value']));
    const written = await engine.write(sums, { kind: 'file', path }, { onProgress });
    await engine.close();

    expect(written).toEqual({ rowCount: ROW_COUNT });
    expect([...seen].join()).toContain('duckdb_temp');
    expect(readdirSync(temporaryDirectory)).toEqual([]);
    expect(Math.max(...fractions)).toBeGreaterThan(0);
    const stored = `read_parquet(${sqlText(path)}, file_row_number = true)`;
    const right = `SELECT count(*) FROM ${stored} WHERE sum = file_row_number`;
    expect(await query(right)).toEqual([[BigInt(ROW_COUNT)]]);
  });

  test('an aggregate that gathers its values finishes', async () => {
    const { engine, plan } = await open(LARGE, tight);
    const medians = await engine.run(plan(aggregated('median', ['shop'])));
    expect(rowsOf(medians)).toEqual([0, 1, 2, 3].map((shop) => [shop, ROW_COUNT / 2 - 2 + shop]));
  });

  test('one that leaves no room to work fails with the limit and what to do', async () => {
    const { engine, plan } = await open(LARGE, { ...tight, memoryLimit: '2MB' });
    await expect(engine.run(plan(aggregated('sum', ['value'])))).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringMatching(/its limit of 2MB.*Raise "memoryLimit"/),
    });
  });

  test('series longer than a batch stream through this process whole', async () => {
    const warnings: object[] = [];
    const onWarning = (warning) => warnings.push(warning);
    const { engine, plan } = await open(LARGE, { memoryLimit: '200MB', threads: 1, onWarning });
    const options = { by: 'shop', time: 'value', value: 'value', period: 3 };
    const of = parseExpression('abs(trend - value) < 0.001');
    const measures = [{ name: 'n', aggregation: { agg: 'count', where: of } } as const];
    const counted = plan((scan) => aggregateNode(decomposeNode(scan, options), { measures }));
    // The trend of a line is the line. Each of the 4 series lacks it at its two ends only.
    expect(rowsOf(await engine.run(counted))).toEqual([[ROW_COUNT - 4 * 2]]);
    expect(warnings).toMatchObject([{ code: 'STREAMED_STEP' }]);
  });
});

describe('writing', () => {
  test('partitions become folders', async () => {
    const path = join(newFolder(), 'out');
    const { engine, plan } = await open(SMALL);
    const output = { kind: 'file', path, format: 'parquet', partitionBy: ['shop'] } as const;
    await engine.write(plan(aggregated('sum', ['shop'])), output);
    expect(readdirSync(path).sort()).toEqual(['_SUCCESS', 'shop=007', 'shop=7']);
    expect(rowsOf(await readTable(path, { columns: ['sum'] })).flat()).toEqual([101, 10]);
  });

  test('a write that fails or is stopped leaves the earlier output, and the engine usable', async () => {
    const folder = newFolder();
    const output = { kind: 'file', path: join(folder, 'out.csv') } as const;
    writeFileSync(output.path, 'earlier');
    const { engine, plan } = await open(LARGE);
    const overflowsLate = plan(derived('value * 9000000000000'));
    await expect(engine.write(overflowsLate, output)).rejects.toMatchObject({
      code: 'INVALID_DATA',
    });

    let reportCount = 0;
    const stop = new AbortController();
    const pairs = (scan) => joinNode(scan, scan, { on: 'shop', many: true, prefix: 'other_' });
    const endless = engine.write(
      plan((scan) => aggregated('max', [])(pairs(scan))),
      output,
      {
        signal: stop.signal,
        onProgress: () => ++reportCount === 2 && stop.abort(new Error('Enough')),
      },
    );
    await expect(endless).rejects.toThrow('Enough');

    expect(readdirSync(folder)).toEqual(['out.csv']);
    expect(readFileSync(output.path, 'utf8')).toBe('earlier');
    expect(rowsOf(await engine.run(plan(aggregated('max', []))))).toEqual([[ROW_COUNT - 1]]);
  });

  test('an input is not overwritten, and there is no catalog', async () => {
    const { engine, plan } = await open(SMALL);
    const same = plan((scan) => scan);
    await expect(engine.write(same, { kind: 'file', path: SMALL })).rejects.toThrow('input');
    await expect(engine.write(same, { kind: 'catalog', name: 'a.b' })).rejects.toThrow(
      'no catalog',
    );
  });
});

test('an unknown table, a missing file and a closed engine are each named', async () => {
  const { engine } = await open(SMALL);
  await expect(engine.schemaOf('rowz')).rejects.toThrow('Did you mean "rows"');
  await expect(open(join(root, 'absent.csv'))).rejects.toMatchObject({ code: 'FILE_ERROR' });
  await engine.close();
  await expect(engine.schemaOf('rows')).rejects.toThrow('closed');
});

test.each([{ memoryLimit: '2' }, { memoryLimit: '0GB' }, { threads: 0 }, { remote: 'sc://a' }])(
  'the options %j are refused',
  async (options) => {
    await expect(open(SMALL, options)).rejects.toThrow(Object.keys(options)[0]);
  },
);
