import {
  FeatureloomError,
  aggregateNode,
  call,
  cast,
  column,
  findField,
  limitNode,
  isNumeric,
  quote,
  typeMismatch,
  type AggregationOptions,
  type ExpressionNode,
  type Lowering,
  type PlanNode,
  type Rows,
  type Schema,
  type Value,
} from '@featureloom/core/internal';
import { ScratchNames } from '../scratch-names.js';

/** The most groups or values that one fitted state holds. */
const MOST_GROUPS = 1_000_000;

export function summaryNode(
  input: PlanNode,
  by: readonly string[],
  aggregations: readonly AggregationOptions[],
): PlanNode {
  const names = new ScratchNames(input.schema);
  const measures = aggregations.map((aggregation) => ({
    name: names.next(),
    aggregation,
    context: {},
  }));
  return aggregateNode(input, { by, measures });
}

/** The aggregates of the whole table. */
export function* summarize(
  input: PlanNode,
  aggregations: readonly AggregationOptions[],
): Lowering<readonly Value[]> {
  return aggregations.length === 0 ? [] : (yield summaryNode(input, [], aggregations))[0];
}

/** `summarize` for numbers. Null is NaN. */
export function* measure(
  input: PlanNode,
  aggregations: readonly AggregationOptions[],
): Lowering<number[]> {
  return (yield* summarize(input, aggregations)).map(toNumber);
}

/** One row per group, sorted: its keys, then its aggregates. Too many groups are refused. */
export function* summarizeGroups(
  input: PlanNode,
  by: readonly string[],
  aggregations: readonly AggregationOptions[],
  most = MOST_GROUPS,
): Lowering<Rows> {
  const summary = summaryNode(input, by, aggregations);
  const rows = yield limitNode(summary, most + 1);
  if (rows.length <= most) return rows;
  const [groups] = yield* measure(summary, [{ agg: 'count' }]);
  const [found, limit] = [groups, most].map((count) => count.toLocaleString('en-US'));
  const problem = `There are ${found} values of ${by.map(quote).join(', ')} to learn, and the limit is ${limit}`;
  throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
    fix: 'Merge rare values first, or use a coarser column.',
  });
}

export function toNumber(value: Value): number {
  return Number(value ?? NaN);
}

/** A numeric column, as floats. */
export function floatColumn(schema: Schema, name: string, user: string): ExpressionNode {
  const field = findField(schema, name);
  if (isNumeric(field.type) || field.type === 'unknown') return cast(column(field.name), 'float');
  throw typeMismatch(user, 'number', { kind: 'column', ...field });
}

/** Statistics are learned from finite values, since one infinity would spoil them for every row. */
export function finitePart(value: ExpressionNode): Pick<AggregationOptions, 'of'> {
  return { of: call('finite', value) };
}
