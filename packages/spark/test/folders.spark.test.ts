// A folder on the cluster reads as the same folder does on this machine.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { rowsOf } from '@featureloom/engine/internal';
import { readTable, writeTable } from '@featureloom/io';
import { table } from 'arquero';
import { expect, test, vi } from 'vitest';
import { sparkSource } from '../src/internal.js';
import { engineOver, ownDatabase, rowsIn, temporaryFolder, urlOf } from './cluster.js';

vi.setConfig({ testTimeout: 300_000, hookTimeout: 120_000 });

/** Text is written as it is, and columns as Parquet. */
async function folderOf(files: Record<string, string | Record<string, unknown[]>>) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (typeof content === 'string') writeFileSync(path, content);
    else await writeTable(table(content), path);
  }
  return folder;
}

async function read(path: string | string[], options = {}, engineOptions = {}) {
  const engine = await engineOver({ files: { kind: 'file', path, ...options } }, engineOptions);
  return rowsIn(engine, 'files');
}

test('files come in natural order, with the columns of them all, from any depth', async () => {
  const folder = await folderOf({
    'part-10.parquet': { word: ['c', 'd'], late: ['x', 'y'] },
    'part-2.parquet': { word: ['b'] },
    'part-1.parquet': { word: ['a'] },
    'x [é]+,/part-1.parquet': { word: ['e'] },
  });
  const rows = [
    ['a', null],
    ['b', null],
    ['c', 'x'],
    ['d', 'y'],
    ['e', null],
  ];
  expect(rowsOf(await readTable(folder))).toEqual(rows);
  expect(await read(urlOf(folder))).toEqual(rows);
  expect(await read(urlOf(folder), {}, { repartition: true })).toEqual(rows);
});

test('listed folders keep their order, and each its own natural one', async () => {
  const folder = await folderOf({
    'z/part-10.parquet': { word: ['b'] },
    'z/part-2.parquet': { word: ['a'] },
    'y/part-1.parquet': { word: ['c'] },
  });
  expect((await read([urlOf(folder, 'z'), urlOf(folder, 'y')])).flat()).toEqual(['a', 'b', 'c']);
});

test('printed SQL reads files in natural order', async () => {
  const files = ['part-10', 'part-9', 'part-100'].map((word) => [
    `${word}.parquet`,
    { word: [word] },
  ]);
  const path = urlOf(await folderOf(Object.fromEntries(files)));
  const { from, order } = sparkSource({ kind: 'file', path })!;
  const { session } = await ownDatabase();
  const words = await session.rows(`SELECT word FROM ${from} ORDER BY ${order!.join()}`);
  expect(words.flat()).toEqual(['part-9', 'part-10', 'part-100']);
});

test('partitions come in natural order, also through a glob, and only the chosen give columns', async () => {
  const folder = await folderOf({
    'month=1/a.parquet': { word: ['a'], early: ['x'] },
    'month=10/a.parquet': { word: ['c'] },
    'month=10/b.parquet': { word: ['unmatched'] },
    'month=9/a.parquet': { word: ['b'] },
  });
  expect(
    await read(`${urlOf(folder)}/*/a.parquet`, { partitions: { month: { from: 2 } } }),
  ).toEqual([
    ['b', 9],
    ['c', 10],
  ]);
  expect(await read(urlOf(folder), { partitions: { month: [5] } })).toEqual([]);
});

test.each([
  ['TYPE_MISMATCH', 'different types', { 'b.parquet': { word: [true] } }],
  ['FILE_ERROR', 'different partition folders', { 'year=1/b.parquet': { word: ['b'] } }],
])('files that Spark cannot combine give %s', async (code, reason, other) => {
  const folder = await folderOf({ 'a.parquet': { word: ['a'] }, ...other });
  const message = expect.stringContaining(reason);
  await expect(read(urlOf(folder))).rejects.toMatchObject({ code, message });
});

test.each(['_delta_log/0.json', '.hoodie/hoodie.properties', 'metadata/v1.metadata.json'])(
  'a table with the log %s is refused, however its files are reached',
  async (log) => {
    const file = 'lake/sales/data/day=1/part-0.parquet';
    const folder = await folderOf({ [file]: { word: ['removed'] }, [`lake/sales/${log}`]: '{}' });
    const refusal = `lake/sales" is a Delta, Hudi or Iceberg table`;
    for (const path of [
      'lake/sales/',
      'lake',
      'lake/sales/data/day=1',
      'lake/*/data/*/*.parquet',
    ]) {
      await expect(read(`${urlOf(folder)}/${path}`), path).rejects.toThrow(refusal);
    }
    expect(await read(urlOf(folder, file))).toEqual([['removed']]);
  },
);

test('names with a colon, beside a folder or in it, neither stop a read nor hide a log', async () => {
  const folder = await folderOf({
    'run:1.log': '',
    'plain/at=10:00/a.parquet': { word: ['a'] },
    'plain/at=11:00/a.parquet': { word: ['b'] },
    'logged/10:00/a.parquet': { word: ['a'] },
    'logged/11:00/a.parquet': { word: ['removed'] },
    'logged/11:00/_delta_log/0.json': '{}',
  });
  expect((await read(urlOf(folder, 'plain'))).map(([word]) => word)).toEqual(['a', 'b']);
  await expect(read(urlOf(folder, 'logged'))).rejects.toThrow('is a Delta, Hudi or Iceberg table');
});
