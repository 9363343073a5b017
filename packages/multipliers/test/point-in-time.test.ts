import { FeatureFamily, appendFeatures } from '@featureloom/features';
import { from, table } from 'arquero';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Trends, categoryMultiplier, timeMultiplier } from '../src/index.js';

class Sales extends FeatureFamily {
  spend = this.multipliable({ name: 'spend', agg: 'sum', of: 'amount' });
  typical = this.multipliable({ name: 'typical', agg: 'median', of: 'amount' });
  ratio = this.multipliable({ name: 'ratio', expr: 'spend / typical' });
  recency = this.base({ name: 'recency', agg: 'daysSinceLast' });
}

const [multipliable, base] = new Sales().getAll();
const features = multipliable
  .multiply(timeMultiplier(['1d', '1m', '1m..2m', 'mtd']))
  .with(base, new Trends(multipliable, { period: '2w', periods: 4 }))
  .multiply(categoryMultiplier({ shop: 'auto' }));

// The end of 2024-03-10 in New York, a day of 23 hours.
const CUTOFF = Date.UTC(2024, 2, 11, 4);
const options = { time: 'at', timeZone: 'America/New_York' };

const events = (min, max, shops) =>
  fc.array(
    fc.record({
      at: fc.integer({ min, max }).map((hours) => new Date(CUTOFF + hours * 3_600_000)),
      amount: fc.integer({ min: -5, max: 20 }),
      shop: fc.constantFrom(...shops),
    }),
    { minLength: 1, maxLength: 25 },
  );

test('families, trends and found categories ignore the future, at a snapshot or a cutoff', () => {
  const cutoffs = { table: table({ asked: [new Date(CUTOFF)] }), time: 'asked' };
  const property = fc.property(events(-1800, -1, 'ab'), events(0, 48, 'abc'), (past, future) => {
    const compute = (rows, cutoff) =>
      appendFeatures(from(rows), [], features, { ...options, ...cutoff });
    const expected = compute(past, { snapshot: '2024-03-10' }).objects();
    expect(compute([...future, ...past], { snapshot: '2024-03-10' }).objects()).toEqual(expected);
    const [{ asked, ...atCutoff }] = compute([...future, ...past], { cutoffs }).objects();
    expect([+asked, atCutoff]).toEqual([CUTOFF, expected[0]]);
  });
  fc.assert(property, { seed: 4, numRuns: 20 });
});
