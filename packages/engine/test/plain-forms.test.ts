// Holds each fast kernel to its descriptor's plain form, by computing a plan with and without them.
import { aggregateNode, parseWindow, windowNode } from '@featureloom/core/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HOLISTIC_AGGREGATES } from '../src/reduce/holistic-aggregates.js';
import { MERGEABLE_AGGREGATES } from '../src/reduce/mergeable-aggregates.js';
import * as any from './oracle/arbitraries.js';
import { Plans } from './plans.js';

const KERNELS = [HOLISTIC_AGGREGATES, MERGEABLE_AGGREGATES];

function withoutKernels(work) {
  const saved = KERNELS.map((table) => ({ ...table }));
  for (const table of KERNELS) {
    for (const name of Object.keys(table)) if (name !== 'integerSum') delete table[name];
  }
  try {
    return work();
  } finally {
    KERNELS.forEach((table, index) => Object.assign(table, saved[index]));
  }
}

const MAKERS = {
  cutoffs(input, aggregations, { window, knownAt }) {
    const measures = aggregations.map((aggregation) => ({
      name: aggregation.agg,
      aggregation,
      window: parseWindow(window).window,
    }));
    const cutoffs = { table: input, time: 'known' };
    return aggregateNode(input, { by: ['key'], time: 'time', knownAt, cutoffs, measures });
  },
  window(input, aggregations, { size, descending }) {
    const columns = aggregations.map((aggregation) => ({
      name: aggregation.agg,
      operation: { kind: 'rolling', aggregation, size },
    }));
    return windowNode(input, { by: ['key'], orderBy: ['time'], descending, columns });
  },
};

test.each(Object.keys(MAKERS))('kernels give what plain forms give: %s', (kind) => {
  const drawn = fc.record({
    events: any.eventLists,
    aggregations: any.aggregations,
    window: fc.constantFrom('all', '1m', '1d..1y'),
    knownAt: fc.constantFrom(undefined, 'known'),
    size: fc.constantFrom(undefined, 3, 50, '1m'),
    descending: fc.boolean(),
  });
  const holds = ({ events, aggregations, ...options }) => {
    const fast = aggregations.filter(({ agg }) => KERNELS.some((table) => agg in table));
    expect(fast.length).toBeGreaterThan(0);
    const run = () => {
      const plans = new Plans();
      const input = plans.scan(any.tableOf(events, any.EVENT_TYPES));
      return plans.run(MAKERS[kind](input, fast.map(any.lowered), options));
    };
    const [actual, plain] = [run(), withoutKernels(run)];
    for (const { agg } of fast) any.expectColumn(actual, agg, plain.array(agg));
  };
  fc.assert(fc.property(drawn, holds), { seed: 17, numRuns: 60, endOnFailure: true });
});
