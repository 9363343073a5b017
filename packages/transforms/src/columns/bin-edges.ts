// Learns the edges of bins. A value on an edge belongs to the bin above it, so an edge that
// rounding has moved past such a value is put back on it.
import { call, floatLiteral, variesBetween, writtenFormOf } from '@featureloom/core/internal';
import type {
  AggregationOptions,
  ExpressionNode,
  Lowering,
  PlanNode,
} from '@featureloom/core/internal';
import { finitePart, measure } from '../learning/statistics.js';

type LearnEdges = (input: PlanNode, value: ExpressionNode, bins: number) => Lowering<number[]>;

/** The relative error of a few operations on floats. */
const SLACK = 4 * Number.EPSILON;
/** More than the error in a quantile's position, and less than the distance to the next row. */
const NUDGE = 1e-13;

function stepsOf(bins: number): number[] {
  return Array.from({ length: bins - 1 }, (_, index) => index + 1);
}

function extremesOf(value: ExpressionNode): AggregationOptions[] {
  return (['min', 'max'] as const).map((agg) => ({ agg, ...finitePart(value) }));
}

/** The least value that passes a test against a bound. */
function leastValue(
  value: ExpressionNode,
  test: 'greater' | 'greater_or_equal',
  bound: number,
): AggregationOptions {
  return { agg: 'min', of: value, where: call(test, value, floatLiteral(bound)) };
}

/** Each edge, or the least value from its floor on where that is below it. */
function* loweredOntoValues(
  input: PlanNode,
  value: ExpressionNode,
  edges: readonly number[],
  floors: readonly number[],
): Lowering<number[]> {
  const found = yield* measure(
    input,
    floors.map((floor) => leastValue(value, 'greater_or_equal', floor)),
  );
  return edges.map((edge, index) => (found[index] < edge ? found[index] : edge));
}

/** The number with the fewest digits within `slack` of an edge: 0.3 for 0.30000000000000004. */
function shortestNear(edge: number, slack: number): number {
  if (Math.abs(edge) <= slack) return 0;
  for (let digits = 1; digits <= 15; digits++) {
    const short = Number(edge.toPrecision(digits));
    if (Math.abs(short - edge) <= slack) return short;
  }
  return edge;
}

/** Tied edges would make bins that nothing can fall into. */
function distinctAbove(least: number, edges: readonly number[]): number[] {
  return [...new Set(edges)]
    .filter((edge) => edge > least && edge < Infinity)
    .sort((left, right) => left - right);
}

const byWidth: LearnEdges = function* (input, value, bins) {
  const [least, most] = (yield* measure(input, extremesOf(value))).map(writtenFormOf);
  if (!variesBetween(least, most)) return [];
  // Divided first, so that the widest range of floats does not overflow.
  const width = Number.isFinite(most - least) ? (most - least) / bins : most / bins - least / bins;
  const slack = Math.min(SLACK * Math.max(-least, most), width / bins / 4);
  const edges = stepsOf(bins).map((step) => shortestNear(least + step * width, slack));
  const floors = edges.map((edge) => edge - slack);
  return distinctAbove(least, yield* loweredOntoValues(input, value, edges, floors));
};

const byQuantile: LearnEdges = function* (input, value, bins) {
  const fractions = stepsOf(bins).map((step) => step / bins);
  const asked = [...fractions, ...fractions.map((fraction) => fraction - NUDGE)];
  const [least, most, ...quantiles] = yield* measure(input, [
    ...extremesOf(value),
    ...asked.map((p) => ({ agg: 'percentile' as const, p, ...finitePart(value) })),
  ]);
  if (!variesBetween(least, most)) return [];
  const floors = quantiles
    .splice(fractions.length)
    .map((floor) => floor - Math.min(SLACK * Math.abs(floor), 0.25));
  const edges = yield* loweredOntoValues(input, value, quantiles, floors);
  return distinctAbove(least, [
    ...edges,
    ...(yield* edgesAboveTies(input, value, [least, ...edges])),
  ]);
};

/** A value that fills a whole bin, as zero often does, gets one of its own, up to the next value. */
function* edgesAboveTies(
  input: PlanNode,
  value: ExpressionNode,
  edges: readonly number[],
): Lowering<number[]> {
  const ties = [...new Set(edges.filter((edge, index) => edge === edges[index + 1]))];
  const next = yield* measure(
    input,
    ties.map((tie) => leastValue(value, 'greater', tie)),
  );
  return next.filter((above, index) => !edges.some((edge) => edge > ties[index] && edge <= above));
}

export const LEARN_EDGES = { width: byWidth, quantile: byQuantile };
