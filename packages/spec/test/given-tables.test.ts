import { table } from 'arquero';
import { expect, it } from 'vitest';
import { checkSpec, explainSpec, parseSpec } from '../src/index.js';

const tables = { sales: table({ id: ['a', 'b'], amount: [1, 2] }) };

it('explains a spec on the tables that it is given', async () => {
  const spec = parseSpec(
    'steps: [{ aggregate: { by: [id], features: { spend: { agg: sum, of: amount } } } }]',
  );
  const { columns, size } = await explainSpec(spec, { tables });
  expect(columns.map(({ name, role }) => [name, role])).toEqual([
    ['id', 'key'],
    ['spend', 'feature'],
  ]);
  expect(size.rows).toBe(2);
});

it('gives the line of a fault, and names the package that reads files', async () => {
  await expect(checkSpec(parseSpec('steps:\n  - filter: amout > 1'), { tables })).rejects.toThrow(
    /line 2.*Did you mean "amount"/,
  );
  await expect(checkSpec(parseSpec('tables: { sales: sales.csv }'))).rejects.toThrow(
    '@featureloom/pipeline',
  );
});
