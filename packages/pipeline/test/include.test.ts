import { readFileSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fitSpec, overrideSpec, parseSpec, runSpec, transformSpec } from '../src/index.js';
import {
  configureArtifact,
  loadSpec,
  openArtifact,
  packArtifact,
  runArtifact,
  writeSpecOutput,
} from '../src/node/index.js';
import { failureOf, folderWith } from './tables.js';

const FILES = {
  'data/sales.csv': 'id,day,x\na,2024-01-05,10\na,2024-02-05,20\na,2024-01-06,-1\nb,2024-01-07,4\n',
  'shared/tables.yaml': `timeZone: Europe/Paris
tables:
  sales:
    path: ../data/sales.csv
    steps:
      - filter: x > 0
output: not-this.csv`,
  'shared/double.yaml': 'include: tables.yaml\nsteps:\n  - derive: { x: x * 2 }',
  'shared/spend.yaml': 'x-sum: &sum { agg: sum }\nspend: { <<: *sum, of: x }',
  'f.yaml': `include: shared/tables.yaml
x-keys: &keys { by: [id], time: day }
steps:
  - include: shared/double.yaml
  - aggregate:
      <<: *keys
      snapshot: 2024-01-31
      features: { first: { agg: count }, include: shared/spend.yaml, mean: { expr: spend / first } }`,
};
const JANUARY = [
  { id: 'a', first: 1, spend: 20, mean: 20 },
  { id: 'b', first: 1, spend: 8, mean: 8 },
];

it('takes tables, steps and features from other files, each with its own paths', async () => {
  const spec = await loadSpec(folderWith(FILES)('f.yaml'));
  const rows = await runSpec(spec);
  expect([rows.columnNames(), rows.objects()]).toEqual([Object.keys(JANUARY[0]), JANUARY]);
  expect([spec.timeZone, spec.output]).toEqual(['Europe/Paris', undefined]);
  const later = overrideSpec(spec, { snapshot: '2024-02-29' });
  expect((await runSpec(later)).get('spend', 0)).toBe(60);
});

it('applies the steps of a shared base once, and first', async () => {
  const at = folderWith({
    ...FILES,
    'one.yaml': 'include: shared/double.yaml\nsteps: [{ derive: { x: x + 1 } }]',
    'f.yaml': 'include: [one.yaml, shared/double.yaml]\nsteps: [{ include: ten.yaml }]',
    'ten.yaml': 'include: shared/double.yaml\nsteps: [{ derive: { x: x * 10 } }]',
  });
  expect([...(await runSpec(await loadSpec(at('f.yaml')))).array('x')]).toEqual([210, 410, 90]);
});

it('reads through "files", at once or when it is run', async () => {
  const at = folderWith(FILES);
  const files = { readText: (path: string) => FILES[path], resolve: at };
  expect((await runSpec(parseSpec(FILES['f.yaml']), { files })).objects()).toEqual(JANUARY);
  expect(parseSpec(FILES['f.yaml'], { files }).tables).toMatchObject({
    sales: { path: 'data/sales.csv' },
  });
  const refuse = () => {
    throw new Error('Not allowed');
  };
  await expect(loadSpec(at('f.yaml'), { files: { resolve: refuse } })).rejects.toThrow(
    'Not allowed',
  );
  expect(() => overrideSpec(parseSpec(FILES['f.yaml']), { snapshot: '2024-02-29' })).toThrow(
    'loadSpec()',
  );
});

it('ties state to what the files say, and not to how they are split', async () => {
  const state = await fitSpec(await loadSpec(folderWith(FILES)('f.yaml')));
  const whole = FILES['f.yaml']
    .replace('include: shared/spend.yaml', 'spend: { agg: sum, of: x }')
    .replace('include: shared/double.yaml', 'derive: { x: x * 2 }');
  const same = await loadSpec(folderWith({ ...FILES, 'f.yaml': whole })('f.yaml'));
  expect((await transformSpec(same, state)).objects()).toEqual(JANUARY);
  const other = await loadSpec(
    folderWith({ ...FILES, 'shared/spend.yaml': 'spend: { agg: max, of: x }' })('f.yaml'),
  );
  expect((await failureOf(() => transformSpec(other, state))).code).toBe('INVALID_STATE');
});

it('packs what is included, and lets no configuration include more', async () => {
  const at = folderWith(FILES);
  const artifact = await openArtifact(await packArtifact(at('f.yaml'), { include: ['sales'] }));
  const more = await failureOf(() =>
    configureArtifact(artifact, { set: { include: at('shared/double.yaml') } }),
  );
  expect(more.message).toContain('No other file can be included');
  for (const folder of ['shared', 'data']) rmSync(at(folder), { recursive: true });
  await runArtifact(artifact, { output: at('out.csv') });
  expect(readFileSync(at('out.csv'), 'utf8')).toBe('id,first,spend,mean\na,1,20,20.0\nb,1,8,8.0\n');
});

it('writes no output over an included file', async () => {
  const at = folderWith({
    ...FILES,
    'more.json': '{}',
    'f.yaml': 'include: [shared/tables.yaml, more.json]\noutput: more.json',
  });
  const error = await failureOf(async () => writeSpecOutput(await loadSpec(at('f.yaml'))));
  expect(error.message).toContain('would overwrite');
});

describe('a fault names its file and line', () => {
  const top = (line: string) => ({ 'f.yaml': `${FILES['f.yaml']}\n${line}` });
  it.each([
    [
      { 'shared/spend.yaml': '\n\nspend: { agg: sum, of: y }' },
      /Unknown column "y".*shared\/spend.yaml, line 3/,
    ],
    [
      { 'shared/double.yaml': 'steps:\n  - filter: x > 0\n  - drop: [y]' },
      /shared\/double.yaml, line 3/,
    ],
    [{ 'shared/double.yaml': '\nstep: []' }, /Unknown option "step".*shared\/double.yaml, line 2/],
    [{ 'shared/double.yaml': 'a: [' }, /Invalid YAML.*shared\/double.yaml, line 1/],
    [
      { 'shared/double.yaml': '\ninclude: none.yaml' },
      /shared\/none.yaml.*no such file.*shared\/double.yaml, line 2/,
    ],
    [
      { 'shared/double.yaml': 'include: ../f.yaml' },
      /"f.yaml" → "shared\/double.yaml" → "f.yaml".*double.yaml, line 1/,
    ],
    [{ 'shared/double.yaml': 'include: 7' }, /"include" is 7.*double.yaml, line 1/],
    [
      { 'shared/spend.yaml': 'first: { agg: sum, of: x }' },
      /"first" has two definitions.*spend.yaml, line 1.*f.yaml, line 8/,
    ],
    [
      { 'shared/spend.yaml': 'version: 1' },
      /"version" of "shared\/spend.yaml" is no definition.*f.yaml, line 8/,
    ],
    [top('  - drop: [y]'), /Unknown column "y".*f.yaml, line 9/],
    [
      top('tables: { sales: other.csv }'),
      /"sales" has two definitions.*f.yaml, line 9.*tables.yaml, line 3/,
    ],
    [top('timeZone: UTC'), /"timeZone" has two values.*f.yaml, line 9.*tables.yaml, line 1/],
    [
      {
        'a.yaml': 'tables: { a: a.csv }\nsteps: [{ filter: x > 0 }]',
        'f.yaml': 'include: a.yaml\ntables: { b: b.csv }\ninput: b',
      },
      /"input" has two values/,
    ],
  ])('%j', async (changes, message) => {
    const at = folderWith({ ...FILES, ...changes });
    expect((await failureOf(async () => runSpec(await loadSpec(at('f.yaml'))))).message).toMatch(
      message,
    );
  });
});

it.each([
  [(path: string) => `include: ${path.length + 'x'.repeat(path.length)}`, 'levels of nesting'],
  [
    (path: string) => (path.length > 20 ? '{}' : `steps: [{ include: [${path}a, ${path}b] }]`),
    'includes in a spec',
  ],
  [() => `# ${'x'.repeat(3e6)}\n{}`, 'bytes in a spec'],
])('holds all files together to the limits', (readText, message) => {
  expect(() => parseSpec('include: [a, b]', { files: { readText } })).toThrow(message);
});
