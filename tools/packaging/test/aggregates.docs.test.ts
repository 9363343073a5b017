// The manual's table of aggregates follows from the descriptors. `npm run test:docs -- -u` rewrites it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AGGREGATES } from '@featureloom/core/internal';
import { format, resolveConfig } from 'prettier';
import { expect, it } from 'vitest';
import { ROOT } from '../src/workspace.js';

const PAGE = join(ROOT, 'docs/aggregates.md');
const TAKES = {
  rows: 'Optional',
  comparable: 'Any value',
  number: 'A number',
  boolean: 'A condition',
};
const NEEDS = { anyOrder: '', order: 'An order', time: 'The time', age: 'A cutoff' };

function rowOf([name, { takes, parameters = [], needs, isZeroOverNothing, meaning }]) {
  const options = parameters.map((parameter) => ` (\`${parameter}\`)`).join('');
  const cells = [
    `\`${name}\`${options}`,
    meaning,
    TAKES[takes],
    NEEDS[needs],
    isZeroOverNothing ? '0' : '',
  ];
  return `| ${cells.join(' | ')} |\n`;
}

it('lists every aggregate as its descriptor has it', async () => {
  const rows = Object.entries(AGGREGATES).map(rowOf).join('');
  const table = `| \`agg\` | Meaning | \`of\` | Needs | Over nothing |\n${'| - '.repeat(5)}|\n${rows}`;
  const page = readFileSync(PAGE, 'utf8').replace(/^\| `agg`.*\n(\|.*\n)*/m, () => table);
  const options = { ...(await resolveConfig(PAGE)), filepath: PAGE };
  await expect(await format(page, options)).toMatchFileSnapshot(PAGE);
});
