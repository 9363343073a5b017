import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { openDatabase } from '../src/data/database.js';
import { checkEqual } from '../src/measure/compare.js';

const folder = mkdtempSync(join(tmpdir(), 'bench-'));
afterAll(() => rmSync(folder, { recursive: true }));

const OURS = '(1, 10.5), (2, NULL)';

async function compareWith(rows, column = 'spend') {
  const connection = await openDatabase();
  const write = async (name, values, as) => {
    const path = join(folder, `${name}.parquet`);
    const query = `SELECT id, value::DOUBLE AS ${as} FROM (VALUES ${values}) AS t(id, value)`;
    await connection.run(`COPY (${query}) TO '${path}'`);
    return path;
  };
  const paths = [await write('ours', OURS, 'spend'), await write('theirs', rows, column)];
  connection.closeSync();
  return checkEqual(paths[0], paths[1], ['id']);
}

test('results agree in any order, and despite rounding', async () => {
  await expect(compareWith('(2, NULL), (1, 10.500000001)')).resolves.toBeUndefined();
});

test.each([
  ['another value', '(1, 10.6), (2, NULL)', 'spend'],
  ['zero for null', '(1, 10.5), (2, 0)', 'spend'],
  ['a missing row', '(1, 10.5)', 'their rows'],
  ['a repeated row', '(1, 10.5), (2, NULL), (2, NULL)', 'their rows'],
  ['another key', '(1, 10.5), (3, NULL)', 'their rows'],
])('%s is a difference', async (_, rows, place) => {
  await expect(compareWith(rows)).rejects.toThrow(`differ in ${place}`);
});

test('another column is a difference', async () => {
  await expect(compareWith(OURS, 'sales')).rejects.toThrow('having the column spend');
});

test.each([
  ['in another order', '[2, 1]'],
  ['that is shorter', '[1]'],
  ['that is null', 'NULL'],
])('a list %s is a difference', async (_, list) => {
  const connection = await openDatabase();
  const [ours, theirs] = ['ours', 'theirs'].map((name) => join(folder, `${name}.parquet`));
  await connection.run(`COPY (SELECT 1 AS id, [1, 2] AS latest) TO '${ours}'`);
  await connection.run(`COPY (SELECT 1 AS id, ${list}::INTEGER[] AS latest) TO '${theirs}'`);
  connection.closeSync();
  await expect(checkEqual(ours, ours, ['id'])).resolves.toBeUndefined();
  await expect(checkEqual(ours, theirs, ['id'])).rejects.toThrow('differ in latest');
});
