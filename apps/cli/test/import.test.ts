// This loads esbuild, which keeps the folder it is loaded in. A test's folder would be gone later.
import '@featureloom/report';
import { expect, it } from 'vitest';
import { SALES, featureloom, workIn } from './command.js';

const FILES = {
  'sales.csv': SALES,
  'f.yaml': `tables: { sales: sales.csv }
steps:
  - aggregate: { by: customer_id, features: { all: { agg: product, of: amount } } }
`,
  'own.ts': `import { defineAggregate } from '@featureloom/core';
export const product = defineAggregate({
  name: 'product',
  type: 'float',
  start: () => 1,
  add: (state, value: number) => state * value,
  merge: (earlier, later) => earlier * later,
  finish: (state) => state,
});`,
  'application.yaml': 'featurePipeline: Products\n',
  'none.js': 'export const one = 1;',
};

it.each(['memory', 'duckdb'])('--import lends its aggregates to a spec on %s', async (engine) => {
  workIn(FILES);
  const { stdout } = await featureloom(`run f.yaml --import own.ts -e ${engine} -o -`);
  expect(stdout.replaceAll('.0', '')).toBe('customer_id,all\na,200\nb,2\n');
});

it.each([
  ['run f.yaml', /Unknown aggregate "product".*line 3.*--import/s],
  ['pack f.yaml', /Unknown aggregate "product".*only from its classes/s],
  ['run f.yaml --import none.js', /"none.js" exports no aggregate/],
  ['run f.yaml --import lost.js', /lost\.js/],
  ['sql f.yaml --import own.ts', /SQL cannot express the aggregate "product"/],
  ['run application.yaml --import own.ts', /Classes import their own aggregates/],
])('%s is refused', async (line, words) => {
  workIn(FILES);
  const { code, stderr } = await featureloom(line);
  expect(stderr).toMatch(words);
  expect(code).not.toBe(0);
});
