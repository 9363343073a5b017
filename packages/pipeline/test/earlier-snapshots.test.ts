import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { fitSpec, overrideSpec, transformSpec } from '../src/index.js';

const sales = table({
  id: ['a', 'a', 'a', 'a'],
  day: ['2024-01-10', '2024-02-10', '2024-03-10', '2024-04-20'],
  amount: [10, 30, 50, 70],
});
const options = { tables: { sales } };
const monthly = { from: '2024-01-31', to: '2024-03-31', every: '1m' };
const listed = ['2024-01-31', '2024-02-29', '2024-03-31'];
const over = (op, more = {}) => ({
  window: { by: ['id'], orderBy: 'snapshot', features: { other: { op, of: 'spend_1m', ...more } } },
});

/** Scores with a spec that has been through JSON, as in an artifact. */
async function score(snapshots, later, snapshot) {
  const features = { spend: { agg: 'sum', of: 'amount' } };
  const aggregate = { by: ['id'], time: 'day', snapshots, features, windows: ['1m'] };
  const spec = { steps: [{ aggregate }, ...later] };
  const changed = JSON.parse(JSON.stringify(overrideSpec(spec, { snapshot })));
  const result = await transformSpec(changed, await fitSpec(spec, options), options);
  return result.objects().map((row) => [row.spend_1m, row.other]);
}

describe('scoring one day of a spec whose later steps read other snapshots', () => {
  it.each([
    ['a lag, on a day of training', monthly, [over('lag')], '2024-03-31', [50, 30]],
    ['a lag, months after training', monthly, [over('lag', { n: 2 })], '2024-05-31', [0, 50]],
    ['a lag, between two days of training', monthly, [over('lag')], '2024-04-15', [0, 50]],
    ['a running sum', monthly, [over('sum')], '2024-04-30', [70, 160]],
    ['a lag, on a listed day', listed, [over('lag')], '2024-02-29', [30, 10]],
    ['a lead, as training has it', listed, [over('lead')], '2024-02-29', [30, 50]],
    [
      'a lag, without the snapshot column',
      monthly,
      [over('lag'), { drop: 'snapshot' }],
      '2024-03-31',
      [50, 30],
    ],
    [
      'a lag, with that column renamed',
      monthly,
      [over('lag'), { rename: { snapshot: 'on' } }],
      '2024-03-31',
      [50, 30],
    ],
    [
      'a group over all days',
      monthly,
      [{ group: { by: 'id', features: { other: { agg: 'mean', of: 'spend_1m' } } } }],
      '2024-03-31',
      [50, 30],
    ],
    [
      'a group within one day, which needs no other',
      listed,
      [{ group: { by: 'snapshot', features: { other: { agg: 'count' } } } }],
      '2024-04-30',
      [70, 1],
    ],
  ])('gives %s', async (_, snapshots, later, day, row) => {
    expect(await score(snapshots, later, day)).toEqual([row]);
  });

  it.each([
    [
      'a day that the list lacks',
      listed,
      [over('lag')],
      '2024-04-30',
      /which come before 2024-04-30.*from, to, every/,
    ],
    [
      'a day before the range',
      monthly,
      [over('lag')],
      '2023-12-31',
      /which come before 2023-12-31/,
    ],
    [
      'a result that mixes all days',
      monthly,
      [{ aggregate: { by: ['id'], features: { other: { agg: 'count' } } } }],
      '2024-03-31',
      /mixes all snapshots/,
    ],
  ])('refuses %s', async (_, snapshots, later, day, message) => {
    await expect(score(snapshots, later, day)).rejects.toThrow(message);
  });
});
