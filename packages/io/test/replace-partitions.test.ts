import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { table as tableOf } from 'arquero';
import { describe, expect, it } from 'vitest';
import { readTable, writeTable, type WriteOptions } from '../src/index.js';
import { failureOf, folderWith } from './files.js';

const BY_SHOP = { partitionBy: ['shop'], replace: 'partitions', onWarning: () => {} } as const;

/** Whole numbers are integers. */
function table(columns: object) {
  const typed = (values) => (values.every(Number.isInteger) ? Int32Array.from(values) : values);
  return tableOf(
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, typed(values)])),
  );
}

function filesIn(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(
    files.map((name) => [name, readFileSync(join(folder, name), 'latin1')]),
  );
}

async function valuesByShop(folder: string) {
  const values: Record<string, number[]> = {};
  for (const { shop, x } of (await readTable(folder)).objects() as { shop: string; x: number }[])
    (values[shop] ??= []).push(x);
  return values;
}

it.each(['parquet', 'csv', 'jsonl', 'json'] as const)(
  'replaces only the written partitions of %s',
  async (format) => {
    const out = folderWith()('out[1]');
    const earlier = table({ shop: ['a b/é', 'a b/é', 'kept', null], x: [1, 2, 3, 4] });
    await writeTable(earlier, out, { format, partitionBy: ['shop'] });
    const later = table({ shop: ['new', 'a b/é', null], x: [5, 6, 7] });
    expect(await writeTable(later, out, { ...BY_SHOP, format })).toMatchObject({
      rowCount: 3,
      partitions: ['shop=__HIVE_DEFAULT_PARTITION__', 'shop=a%20b%2F%C3%A9', 'shop=new'],
    });
    expect(await valuesByShop(out)).toEqual({ 'a b/é': [6], kept: [3], new: [5], null: [7] });
  },
);

it('gives the same bytes again, in one file a partition and in the order of the rows', async () => {
  const out = folderWith()('out');
  const x = Int32Array.from({ length: 250_000 }, (_, row) => row);
  const rows = table({ shop: x.map((row) => row % 120), x });
  await writeTable(rows, out, BY_SHOP);
  const first = filesIn(out);
  await writeTable(rows, out, BY_SHOP);
  expect(filesIn(out)).toEqual(first);
  expect(Object.keys(first)).toHaveLength(121);
  expect((await valuesByShop(out))[7]).toEqual([...x.filter((row) => row % 120 === 7)]);
});

it("finds a partition under Spark's spelling, and drops its checksums", async () => {
  const at = folderWith({
    'shop=a b/part-00000-x.csv': 'x\n1\n',
    'shop=a b/.part-00000-x.csv.crc': '',
  });
  await writeTable(table({ shop: ['a b'], x: [2] }), at(), { ...BY_SHOP, format: 'csv' });
  expect(filesIn(at())).toEqual({ _SUCCESS: '', 'shop=a b/part-00000-x.csv': 'x\n2\n' });
});

it('keeps the columns of an empty first result, and changes nothing for a later one', async () => {
  const out = folderWith()('out');
  const rows = table({ shop: ['a'], x: [1] });
  const codes: string[] = [];
  const options = { ...BY_SHOP, onWarning: ({ code }) => codes.push(code) };
  const none = rows.filter((row) => row.x > 1);
  await writeTable(none, out, options);
  expect((await readTable(out)).columnNames()).toEqual(['shop', 'x']);
  await writeTable(rows, out, options);
  await writeTable(none, out, options);
  expect(await valuesByShop(out)).toEqual({ a: [1] });
  expect(codes).toEqual(['NO_PARTITIONS_WRITTEN', 'NO_PARTITIONS_WRITTEN']);
});

describe('an output that has changed', () => {
  it.each<[object, WriteOptions, string]>([
    [{ x: [1.5], y: [1] }, {}, 'it has "x" as integer, and this run writes it as float'],
    [{ x: [1] }, {}, 'it has the column "y", which this run does not write'],
    [{ x: [1], y: [1], z: [1] }, {}, 'it has no column "z"'],
    [{ y: [1], x: [1] }, {}, 'in another order'],
    [{ x: [1], y: [1] }, { format: 'csv' }, 'it has parquet files, and this run writes csv'],
    [
      { x: [1], y: [1] },
      { partitionBy: ['shop', 'y'] },
      'partitions by "shop", and this run writes them by "shop", "y"',
    ],
    [{ x: [1], y: [1], shop: [1.5] }, {}, 'the partition "1" of "shop"'],
    [{ x: [1], y: [1] }, { partitionBy: [] }, 'no partitions to replace'],
  ])('is refused for %j %j, and stays as it was', async (columns, options, message) => {
    const at = folderWith();
    await writeTable(table({ shop: [1, 2], x: [1, 2], y: [1, 2] }), at('out'), BY_SHOP);
    const before = filesIn(at());
    const writing = writeTable(table({ shop: [2], ...columns }), at('out'), {
      ...BY_SHOP,
      ...options,
    });
    expect((await failureOf(writing)).message).toContain(message);
    expect(filesIn(at())).toEqual(before);
  });

  it('is refused for another delimiter', async () => {
    const at = folderWith({ 'shop=a/part-0.csv': 'x,y\n1,2\n' });
    const options = { ...BY_SHOP, format: 'csv', delimiter: ';' } as const;
    const error = await failureOf(
      writeTable(table({ shop: ['b'], x: [1], y: [2] }), at(), options),
    );
    expect(error.message).toContain('it has no column "x"');
  });

  it('is taken where no earlier partition stays', async () => {
    const out = folderWith()('out');
    await writeTable(table({ shop: ['a'], y: ['text'] }), out, BY_SHOP);
    await writeTable(table({ shop: ['a'], x: [1] }), out, BY_SHOP);
    expect(await valuesByShop(out)).toEqual({ a: [1] });
  });
});

it('leaves each partition old or new after a kill at any rename, and the next run clears up', async () => {
  const child = fileURLToPath(new URL('replace-in-child.js', import.meta.url));
  const old = { a: [1, 2], b: [3], c: [4], d: undefined };
  const fresh = { a: [10, 11], b: [20], c: [4], d: [40] };
  const seen = new Set<string>();
  for (let renames = 1; !seen.has(JSON.stringify(fresh)); renames++) {
    const at = folderWith({
      'out/shop=a/part-0.csv': 'x\n1\n',
      'out/shop=a/part-1.csv': 'x\n2\n',
      'out/shop=b/part-0.csv': 'x\n3\n',
      'out/shop=c/part-0.csv': 'x\n4\n',
    });
    const env = { ...process.env, TMPDIR: folderWith()() };
    expect(spawnSync(process.execPath, [child, at('out'), String(renames)], { env }).signal).toBe(
      'SIGKILL',
    );
    const found = await valuesByShop(at('out'));
    for (const shop of Object.keys(old))
      expect([old[shop], fresh[shop]]).toContainEqual(found[shop]);
    seen.add(JSON.stringify(found));

    const rows = table({ shop: ['a', 'a', 'b', 'd'], x: [10, 11, 20, 40] });
    await writeTable(rows, at('out'), { ...BY_SHOP, format: 'csv' });
    expect(filesIn(at())).toEqual({
      'out/_SUCCESS': '',
      'out/shop=a/part-0.csv': 'x\n10\n11\n',
      'out/shop=b/part-0.csv': 'x\n20\n',
      'out/shop=c/part-0.csv': 'x\n4\n',
      'out/shop=d/part-0.csv': 'x\n40\n',
    });
  }
  expect(seen.size).toBe(4);
});
