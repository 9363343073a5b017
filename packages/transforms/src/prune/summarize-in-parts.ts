import type { AggregationOptions, Lowering, PlanNode, Value } from '@featureloom/core/internal';
import { summarize } from '../learning/statistics.js';

/** Each query may compute the input again, so they are as wide as every engine takes with ease. */
const MEASURES_PER_QUERY = 2500;

/** Any number of aggregates of the whole input, in order. */
export function* summarizeInParts(
  input: PlanNode,
  aggregations: readonly AggregationOptions[],
): Lowering<Value[]> {
  const values: Value[] = [];
  for (let start = 0; start < aggregations.length; start += MEASURES_PER_QUERY) {
    values.push(
      ...(yield* summarize(input, aggregations.slice(start, start + MEASURES_PER_QUERY))),
    );
  }
  return values;
}
