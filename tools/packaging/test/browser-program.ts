// What a page would do with the packages. bundle.browser.test.ts bundles it and runs it.
import { ConfigObj } from '@featureloom/config';
import { FeatureloomError } from '@featureloom/core';
import { Data } from '@featureloom/data';
import { toArrow } from '@featureloom/engine';
import { FeatureSet, appendFeatures } from '@featureloom/features';
import { openLive } from '@featureloom/live';
import { milestones } from '@featureloom/milestones';
import { timeMultiplier } from '@featureloom/multipliers';
import { parseSpec, runSpec } from '@featureloom/pipeline';
import { report } from '@featureloom/report';
import { autocorrelation } from '@featureloom/timeseries';
import { transform } from '@featureloom/transforms';
import { table } from 'arquero';

const sales = table({
  customer: ['ana', 'ana', 'bo'],
  day: ['2024-01-10', '2024-03-05', '2024-02-01'],
  amount: [10, 20, 30],
});
const spend = new FeatureSet({ spend: { agg: 'sum', of: 'amount' } });
const when = { time: 'day', snapshot: '2024-03-31' };
const SPEC = `
steps:
  - aggregate: { by: [customer], features: { most: { agg: max, of: amount } } }
  - transform: [{ op: upper, of: customer }]
`;

export const uses = {
  features: () =>
    appendFeatures(sales, 'customer', spend.multiply(timeMultiplier(['1m', '3m'])), when).objects(),
  arrow: () => appendFeatures(toArrow(sales), 'customer', spend, when).array('spend').join(),
  manyRows() {
    const amount = Float64Array.from({ length: 300_000 }, (_, row) => row % 2);
    const events = table({ key: amount, amount });
    return runSpec(
      { steps: [{ aggregate: { by: ['key'], features: { sum: { agg: 'sum', of: 'amount' } } } }] },
      { tables: { events } },
    ).then((result) => result.array('sum').join());
  },
  spec: async () => (await runSpec(parseSpec(SPEC), { tables: { sales } })).objects(),
  async live() {
    const features = { spend: { agg: 'sum', of: 'amount' } };
    const spec = { steps: [{ aggregate: { by: 'customer', ...when, features } }] };
    const live = await openLive(spec, { tables: { sales } });
    await live.load();
    await live.add('sales', [{ customer: 'bo', day: '2024-04-01', amount: 5 }]);
    return live.get([{ customer: 'bo' }]);
  },
  config: () => ConfigObj.import(new ConfigObj().add('a.b', 7).export()).get('a.b'),
  async data() {
    const data = new Data();
    data.addCore('sales', sales);
    return (await data.getCore('sales').load({ columns: ['amount'] })).array('amount').join();
  },
  milestones: () =>
    milestones(sales, { by: 'customer', time: 'day', baseDate: '2024-04-01', months: [1] })
      .array('nb_1m')
      .join(),
  transforms: () =>
    transform(sales, [{ op: 'zScore', of: 'amount' }])
      .array('amount')
      .join(),
  timeseries() {
    const series = table({ step: [1, 2, 3, 4], value: [1, -1, 1, -1] });
    return autocorrelation(series, { time: 'step', value: 'value', lags: 1 }).get('acf_1', 0);
  },
  report: () => report(sales, { keys: 'customer' }).slice(0, 15).toLowerCase(),
  errors() {
    try {
      return appendFeatures(sales, 'client', spend);
    } catch (error) {
      return [error instanceof FeatureloomError, error.name, error.code];
    }
  },
};
