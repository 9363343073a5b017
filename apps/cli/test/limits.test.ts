import { expect, it } from 'vitest';
import { featureloom, listFolder, workIn } from './command.js';

const numbers = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
const days = (count: number) =>
  numbers(count)
    .map((day) => `${day}d`)
    .join(', ');
const aggregate = (options: string) =>
  `steps: [{ aggregate: { by: [id], time: day, features: { n: { agg: count } }, ${options} } }]`;
const CATEGORIZE = 'steps: [{ categorize: { xml: rules.xml } }]';
const MANY_IDS = {
  't.csv': `id,day\n${numbers(10_001)
    .map((id) => `${id},2024-01-01\n`)
    .join('')}`,
};

it.each<[string, string, Record<string, string>?]>([
  [
    '100,000 features',
    aggregate(
      `snapshot: 2024-01-31, windows: [${days(400)}], categories: { id: [${numbers(400)}] }`,
    ),
  ],
  ['10,000 categories', aggregate('categories: { id: auto }'), MANY_IDS],
  ['10,000 snapshots', aggregate('snapshots: { from: 1900-01-01, to: 2024-01-01, every: 1d }')],
  ['400 levels of nesting', `steps: [{ filter: "${'('.repeat(401)}true${')'.repeat(401)}" }]`],
  ['1000 at most', aggregate('snapshot: 2024-01-31, trends: { period: 1d, periods: 1001 }')],
  [
    '200 classes',
    'steps: [{ prune: { label: kind, best: 1 } }]',
    {
      't.csv': `kind,x,y\n${numbers(201)
        .map((n) => `k${n},${n},${n % 7}\n`)
        .join('')}`,
    },
  ],
  ['5,000,000 bytes', CATEGORIZE, { 'rules.xml': ' '.repeat(5_000_001) }],
  ['5,000,000 bytes', `# ${'x'.repeat(5_000_000)}`],
  ['100,000 YAML aliases', `a: &a 1\nb: [${'*a,'.repeat(100_001)}]`],
  [
    '1,000,000 characters from XML entities',
    CATEGORIZE,
    {
      'rules.xml': `<!DOCTYPE a [<!ENTITY e "${'x'.repeat(2000)}">]><a>${'&e;'.repeat(501)}</a>`,
    },
  ],
  [
    'DuckDB engine',
    aggregate(
      `snapshots: { from: 2024-01-01, to: 2050-01-01, every: 1d }, windows: [${days(5000)}]`,
    ),
    MANY_IDS,
  ],
])('refuses what is too large, and names the %s', async (limit, steps, files) => {
  workIn({
    't.csv': 'id,day\n1,2024-01-01\n',
    ...files,
    'f.yaml': `tables: { t: t.csv }\n${steps}`,
  });
  const { code, stderr } = await featureloom('run f.yaml --output out.csv');
  expect([code, stderr]).toEqual([1, expect.stringContaining(limit)]);
  expect(listFolder()).not.toContain('out.csv');
});
