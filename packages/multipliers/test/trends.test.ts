import { FeatureSet, appendFeatures, describeFeatures } from '@featureloom/features';
import { from, table } from 'arquero';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Trends, categoryMultiplier, timeMultiplier } from '../src/index.js';

const spend = { agg: 'sum', of: 'amount' };
const sales = table({
  at: ['2023-12-31', '2024-01-31', '2024-02-01', '2024-03-31', '2024-04-01'],
  amount: [999, 10, 20, 60, 999],
  units: [1, 1, 1, 2, 1],
  shop: ['x', 'x', 'y', 'x', 'x'],
});
const quarter = { period: '1m', periods: 3 };
const endOfMarch = { time: 'at', snapshot: '2024-03-31' };
const compute = (features, events = sales) =>
  appendFeatures(events, [], features, endOfMarch).objects()[0];

test('gives the slope, the intercept and the next period', () => {
  // The line through 10, 20, 60 is 5 + 25x.
  expect(compute(new Trends({ spend }, quarter))).toEqual({
    spend_slope_3x1m: 25,
    spend_intercept_3x1m: 5,
    spend_projection_3x1m: 80,
  });
});

test('takes categories and a prefix, and passes through a time multiplier', () => {
  const set = new FeatureSet({ spend }, new Trends({ spend }, quarter).projection())
    .multiply(timeMultiplier(['1m', '1m..2m']), 'WEB')
    .multiply(categoryMultiplier({ shop: { top: 1 } }, { total: false }));
  expect(compute(set)).toEqual({
    WEB_1m_shop_x_spend: 60,
    WEB_1m_2m_shop_x_spend: 0,
    WEB_3x1m_shop_x_spend_projection: expect.closeTo(70 / 3 + 50),
  });
});

test('follows a derived feature, also one that is already split', () => {
  const set = new FeatureSet({
    price: { expr: 'spend / units' },
    spend,
    units: { agg: 'sum', of: 'units' },
  }).multiply(categoryMultiplier({ shop: 'auto' }));
  expect(compute(new Trends(set, { ...quarter, of: ['price'] }).slope())).toEqual({
    price_slope_3x1m: 10,
    price_slope_3x1m_shop_x: 10,
    price_slope_3x1m_shop_y: null,
  });
});

test('is computed at each cutoff', () => {
  const options = { time: 'at', snapshots: ['2024-02-29', '2024-03-31'] };
  const slopes = new Trends({ spend }, { period: '1m', periods: 2 }).slope();
  expect([...appendFeatures(sales, [], slopes, options).array('spend_slope_2x1m')]).toEqual([
    10, 40,
  ]);
});

function fitByHand(values) {
  const points = values.map((y, x) => ({ x, y })).filter(({ y }) => y !== null);
  if (points.length < 2) return [null, null, null];
  const mean = (term) => points.reduce((sum, point) => sum + term(point), 0) / points.length;
  const [meanX, meanY] = [mean(({ x }) => x), mean(({ y }) => y)];
  const slope = mean(({ x, y }) => (x - meanX) * (y - meanY)) / mean(({ x }) => (x - meanX) ** 2);
  const intercept = meanY - slope * meanX;
  return [slope, intercept, intercept + slope * values.length].map((y) => expect.closeTo(y, 8));
}

test('agrees with least squares, and skips periods without a value', () => {
  const value = fc.option(fc.integer({ min: -99, max: 99 }), { freq: 2 });
  const property = fc.property(fc.array(value, { minLength: 2, maxLength: 9 }), (values) => {
    const events = values.map((amount, index) => ({
      at: new Date(Date.UTC(2024, 2, 31 - 2 * (values.length - 1 - index))),
      amount,
    }));
    const lineOf = (agg) => {
      const trends = new Trends(
        { f: { agg, of: 'amount' } },
        { period: '2d', periods: values.length },
      );
      return Object.values(compute(trends, from(events)));
    };
    expect(lineOf('max')).toEqual(fitByHand(values));
    expect(lineOf('sum')).toEqual(fitByHand(values.map((amount) => amount ?? 0)));
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
});

test('is described in words', () => {
  expect(describeFeatures(new Trends({ spend }, quarter).slope())[0]).toMatchObject({
    definition:
      'Change per period of the least-squares line through spend in periods of 1m, over the 3 months before the cutoff.',
    sourceColumns: ['amount'],
  });
});

test.each([
  [{ spend }, { period: '1m', periods: 1 }, /"periods" is 1/],
  [{ spend }, { period: 'mtd', periods: 3 }, /not a valid duration/],
  [{ spend }, { ...quarter, of: ['spent'] }, /Did you mean "spend"/],
  [{ spend: { ...spend, multiply: false } }, quarter, /no multipliable feature/],
  [new FeatureSet({ spend }).multiply(timeMultiplier(['1m'])), quarter, /already has a window/],
  [{ usual: { agg: 'mode', of: 'shop' } }, quarter, /is text in feature "usual_slope"/],
])('refuses bad input, case %#', (features, options, message) => {
  expect(() => compute(new Trends(features, options))).toThrow(message);
});
