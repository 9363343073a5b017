import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  linkSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  renameSync,
  statSync,
  symlinkSync,
  chmodSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { readTable, writeTable } from '../src/index.js';
import { writeAtomically } from '../src/output/write-atomically.js';
import { failureOf, folderWith } from './files.js';

const ROWS = [{ shop: 'a', x: 1.5 }];
const small = table({ shop: ['a'], x: [1.5] });
const CHILD = fileURLToPath(new URL('write-in-child.js', import.meta.url));

async function earlierOutput(name: string, partitionBy: string[]) {
  const at = folderWith();
  await writeTable(small, at(name), { partitionBy });
  return at;
}

/** Kills a writer once it has begun its file, and gives the hidden folder that it leaves. */
async function killWhileWriting(path: string, partitionBy: string[]) {
  const folder = dirname(path);
  const env = { ...process.env, TMPDIR: folderWith()() };
  const child = spawn(process.execPath, [CHILD, path, ...partitionBy], { env });
  const ended = once(child, 'exit');
  const begun = () =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).find((name) =>
      /new[/\\]/.test(name),
    );
  while (child.exitCode === null && !begun()) await setTimeout(2);
  child.kill('SIGKILL');
  expect(await ended).toEqual([null, 'SIGKILL']);
  return join(folder, begun()!.split(/[/\\]/)[0]);
}

describe('after a kill', () => {
  it('the earlier file is intact, and the next write clears up', async () => {
    const at = await earlierOutput('out.csv', []);
    await killWhileWriting(at('out.csv'), []);
    expect((await readTable(at())).objects()).toEqual(ROWS);
    await writeTable(small, at('out.csv'));
    expect(readdirSync(at())).toEqual(['out.csv']);
  });

  it('the earlier folder is intact, and is put back if it had been moved aside', async () => {
    const at = await earlierOutput('out', ['shop']);
    const hidden = await killWhileWriting(at('out'), ['shop']);
    expect((await readTable(at('out'))).objects()).toEqual(ROWS);
    renameSync(at('out'), join(hidden, 'old', 'out'));
    await writeTable(small, at('other.csv'));
    expect((await readTable(at('out'))).objects()).toEqual(ROWS);
  });
});

// A limit on file size fails a write midway as a full disk does, and needs no privileges.
it.skipIf(process.platform === 'win32').each([
  ['out.parquet', []],
  ['out', ['shop']],
])('when %s runs out of room, the earlier one is intact', async (name, partitionBy) => {
  const at = await earlierOutput(name, partitionBy);
  const limited = ['-c', 'ulimit -f 2000 && exec "$@"', 'sh', process.execPath];
  const { stdout } = await promisify(execFile)('sh', [...limited, CHILD, at(name), ...partitionBy]);
  expect(stdout).toMatch(/^FILE_ERROR Cannot write .*too large/);
  expect([readdirSync(at()), (await readTable(at(name))).objects()]).toEqual([[name], ROWS]);
});

it('says that a disk is full', async () => {
  const full = Object.assign(new Error('no space'), { code: 'ENOSPC', syscall: 'write' });
  const { message } = await failureOf(
    writeAtomically(folderWith()('t.csv'), () => Promise.reject(full)),
  );
  expect(message).toContain('the disk is full');
});

it('keeps the earlier file when cancelled, and its permissions when replaced', async () => {
  const at = await earlierOutput('out.parquet', []);
  chmodSync(at('out.parquet'), 0o600);
  const { mode } = statSync(at('out.parquet'));
  const other = table({ y: [2] });
  await expect(
    writeTable(other, at('out.parquet'), { signal: AbortSignal.abort() }),
  ).rejects.toThrow('abort');
  expect((await readTable(at('out.parquet'))).objects()).toEqual(ROWS);
  await writeTable(other, at('out.parquet'));
  expect(statSync(at('out.parquet')).mode).toBe(mode);
});

it.each([
  ['data/in.csv', 'data/in.csv'],
  ['empty/../data/in.csv', 'data/in.csv'],
  ['soft.csv', 'data/in.csv'],
  ['hard.csv', 'data/in.csv'],
  ['data/in.csv', 'data/*.csv'],
  ['data/new.csv', 'data'],
])('refuses to write %s when %s is read', async (output, input) => {
  const at = folderWith({ 'data/in.csv': 'x\n1\n' });
  mkdirSync(at('empty'));
  symlinkSync(at('data/in.csv'), at('soft.csv'));
  linkSync(at('data/in.csv'), at('hard.csv'));
  const { message } = await failureOf(
    writeTable(small, `${at()}/${output}`, { inputs: [at(input)] }),
  );
  expect([message, readFileSync(at('data/in.csv'), 'utf8')]).toEqual([
    expect.stringContaining('the input'),
    'x\n1\n',
  ]);
});

it('replaces no folder that holds an input or a file of the user', async () => {
  const at = folderWith({ 'a/shop=1/part-0.csv': 'x\n1\n', 'b/notes.txt': 'mine' });
  const options = { partitionBy: ['shop'], inputs: [at('a/shop=1/part-0.csv')] };
  expect((await failureOf(writeTable(small, at('a'), options))).message).toContain('overwrite');
  expect((await failureOf(writeTable(small, at('b'), options))).message).toContain('notes.txt');
});
