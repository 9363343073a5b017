import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { featureloom, listFolder, read, workIn } from './command.js';

const source = (path: string) => fileURLToPath(new URL(`../src/${path}`, import.meta.url));

// Robust STL on one long series keeps the thread busy for minutes, without a pause.
const SLOW =
  'tables: { t: t.csv }\nsteps: [{ decompose: { time: t, value: x, period: 20000, method: loess, robust: true } }]';

it.each([
  ['memory', 'Computing'],
  ['duckdb', 'Opening'],
])('Ctrl-C ends a run on %s, and leaves the earlier output', async (engine, task) => {
  const rows = Array.from({ length: 200_000 }, (_, row) => `${row},${row % 97}`);
  workIn({ 't.csv': `t,x\n${rows.join('\n')}\n`, 'f.yaml': SLOW, 'out.csv': 'earlier' });
  const words = ['run', 'f.yaml', '-o', 'out.csv', '-e', engine];
  const child = spawn(process.execPath, [source('../bin/featureloom.js'), ...words]);
  let stderr = '';
  child.stderr.on('data', (chunk) => {
    stderr += chunk;
    if (stderr.includes(task) && !child.killed) child.kill('SIGINT');
  });
  const [code, signal] = await once(child, 'close');
  expect([130, 'SIGINT']).toContain(code ?? signal);
  expect(stderr).not.toMatch(/Error|\n\s+at /);
  expect([listFolder(), read('out.csv')]).toEqual([['f.yaml', 'out.csv', 't.csv'], 'earlier']);
});

it('gives the same from its bundle, with and without kept code, as from its source', async () => {
  workIn();
  const words = (output: string) => ['run', 'f.yaml', '-q', '-o', output];
  expect((await featureloom(words('source.csv').join(' '))).code).toBe(0);
  for (const output of ['first.csv', 'second.csv']) {
    execFileSync(process.execPath, [source('../bin/featureloom.js'), ...words(output)]);
    expect(read(output)).toBe(read('source.csv'));
  }
});

it.each([
  ['plain.xlsx', "regexp_like(note, 'two')"],
  ['pandas.feather', '1 = 1'],
  ['zstd.parquet', '1 = 1'],
])('finds, from its bundle, the libraries that %s needs', async (name, filter) => {
  const path = source(`../../../packages/io/test/fixtures/${name}`);
  workIn({ 'f.yaml': `tables: { t: ${JSON.stringify(path)} }\nsteps: [{ filter: "${filter}" }]` });
  const words = ['run', 'f.yaml', '-q', '-o'];
  execFileSync(process.execPath, [source('../bin/featureloom.js'), ...words, 'bundle.csv']);
  await featureloom(`${words.join(' ')} source.csv`);
  expect(read('bundle.csv')).toBe(read('source.csv'));
  expect(read('bundle.csv').split('\n').length).toBeGreaterThan(2);
});

it('runs kept code only for the file that it was compiled from', () => {
  workIn({ 'answer.cjs': 'exports.answer = () => 1;' });
  const program = `import { loadWithCodeCache } from '${pathToFileURL(source('../dist/start/code-cache.js'))}';
    console.log(loadWithCodeCache(process.cwd() + '/answer.cjs', { mayKeep: true }).answer());`;
  const answer = () =>
    Number(execFileSync(process.execPath, ['--input-type=module', '-e', program]));
  expect([answer(), listFolder().length, answer()]).toEqual([1, 2, 1]);
  writeFileSync('answer.cjs', 'exports.answer = () => 2;');
  expect(answer()).toBe(2);
});

it('loads no library but Commander until a command runs', () => {
  const jobFlags = '@featureloom/pipeline/internal/job-flags';
  const files = new Set([source('program.ts')]);
  const libraries = new Set<string>();
  for (const file of files) {
    const imports = readFileSync(file, 'utf8').matchAll(
      /^(?:import|export) (?!type)[^;]*from '(.+)';/gm,
    );
    for (const [, name] of imports) {
      if (name.startsWith('.')) files.add(resolve(dirname(file), name.replace(/js$/, 'ts')));
      else if (name === jobFlags)
        files.add(source('../../../packages/pipeline/src/node/job/job-flags.ts'));
      else if (!name.startsWith('node:')) libraries.add(name);
    }
  }
  expect([...libraries]).toEqual(['commander']);
});
