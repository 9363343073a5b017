import { FeatureloomError, call, column, filterNode, quote } from '@featureloom/core/internal';
import type { Lowering, PlanNode } from '@featureloom/core/internal';
import { measure, summaryNode, toNumber } from '../learning/statistics.js';
import { correlate, isQuantity, profileColumns, standardized, varies } from './profile.js';
import type { Profile } from './profile.js';

const MOST_CLASSES = 200;

/**
 * How closely each numeric column follows a label, from 0 to 1, over the rows that have one: the
 * absolute correlation, or for a label of classes the correlation ratio. They agree for two classes.
 */
export function* measureStrengths(
  input: PlanNode,
  columns: readonly Profile[],
  label: Profile,
  rowCount: number,
): Lowering<Map<string, number>> {
  const hasNulls = label.count < rowCount;
  const isLabelled = call('not', call('is_null', column(label.name)));
  const labelled = hasNulls ? filterNode(input, isLabelled) : input;
  const all = [label, ...columns];
  const [target, ...features] = hasNulls ? (yield* profileColumns(labelled, all)).profiles : all;
  if (isQuantity(label.type) ? !varies(target) : target.min === target.max) {
    const problem = `The label ${quote(label.name)} needs two or more values, all finite`;
    throw new FeatureloomError('INVALID_DATA', problem, {
      path: ['label'],
      fix: 'Check how it is defined, and that its horizon holds events.',
    });
  }
  const varying = features.filter(varies);
  const pairs = varying.map((feature) => [feature, target] as const);
  const strengths = isQuantity(label.type)
    ? yield* correlate(labelled, pairs)
    : yield* correlationRatios(labelled, varying, label.name);
  // Rounded, so that engines which sum in different orders rank equal columns alike.
  const rounded = strengths.map((strength) => Number(Math.abs(strength).toFixed(9)));
  return new Map(varying.map(({ name }, index) => [name, rounded[index]]));
}

function* correlationRatios(
  input: PlanNode,
  features: readonly Profile[],
  label: string,
): Lowering<number[]> {
  const [classCount] = yield* measure(input, [{ agg: 'countDistinct', of: column(label) }]);
  if (classCount > MOST_CLASSES) {
    const problem = `The label ${quote(label)} has ${classCount} classes`;
    throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
      path: ['label'],
      fix: `Use a label of numbers, or one with at most ${MOST_CLASSES} classes.`,
    });
  }
  const sums = features.map((feature) => ({ agg: 'sum' as const, of: standardized(feature) }));
  const classes = yield summaryNode(input, [label], [{ agg: 'count' }, ...sums]);
  return features.map((_, index) => {
    const shares = classes.map((row) => toNumber(row[index + 2]) ** 2 / toNumber(row[1]));
    return Math.sqrt(shares.reduce((sum, share) => sum + share, 0));
  });
}
