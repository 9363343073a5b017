import { describe, expect, it } from 'vitest';
import { SALES, SPEC, featureloom, read, workIn } from './command.js';

it('transform --labels keeps the labels, also of an artifact', async () => {
  workIn();
  await featureloom('fit f.yaml --state state.json');
  await featureloom('pack f.yaml --state state.json');
  for (const source of ['f.yaml', 'f.loom']) {
    await featureloom(
      `transform ${source} --state state.json --snapshot 2024-01-15 --labels -o v.csv`,
    );
    expect(read('v.csv')).toBe(
      'customer_id,spend,spend_kind_shop,spend_kind_web,next\na,10,0,10,0\n',
    );
  }
});

it("prune's result is a note, which --quiet leaves out", async () => {
  workIn({
    'sales.csv': SALES,
    'f.yaml': 'tables: { s: sales.csv }\nsteps: [{ derive: { one: 1 } }, { prune: {} }]',
  });
  const { stderr } = await featureloom('run f.yaml -o out.csv --manifest run.json');
  expect(stderr).toContain('Note: prune dropped 1 column.');
  expect(JSON.parse(read('run.json')).warnings).toMatchObject([{ code: 'PRUNED' }]);
  expect((await featureloom('run f.yaml -q -o out.csv')).stderr).toBe('');
});

it('explain gives the horizon of a label that is computed from a temporary one', async () => {
  const labels = '{ next: { agg: count, horizon: 5d, temporary: true }, gone: { expr: next = 0 } }';
  workIn({ 'sales.csv': SALES, 'f.yaml': SPEC.replace(/labels: .*/, `labels: ${labels}`) });
  const { columns } = JSON.parse((await featureloom('explain f.yaml --json')).stdout);
  expect(columns.at(-1).definition).toBe(
    'Computed as next = 0. next: Number of events over the 5 days after the cutoff, per customer_id.',
  );
});

describe('a clash of names', () => {
  it.each([
    ['customer_id: { agg: count }', /or add a prefix/],
    ['customer_id: { agg: count, multiply: false }', /no key or cutoff column has\.$/m],
    ['next: { agg: count, multiply: false }', /Rename one\. A prefix does not change/],
  ])('advises a prefix only where one would help: %s', async (feature, advice) => {
    workIn({
      'sales.csv': SALES,
      'f.yaml': SPEC.replace(/features: .*/, `features: { ${feature} }`),
    });
    expect((await featureloom('check f.yaml')).stderr).toMatch(advice);
  });
});
