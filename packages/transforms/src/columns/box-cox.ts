import {
  FeatureloomError,
  call,
  floatLiteral,
  optionFault,
  quote,
  variesBetween,
} from '@featureloom/core/internal';
import type {
  ExpressionNode,
  Lowering,
  PlanNode,
  WarningHandler,
} from '@featureloom/core/internal';
import { z } from 'zod';
import { floatColumn, measure } from '../learning/statistics.js';
import { readShape } from '../state.js';
import { addColumn, formulaStep, type ColumnStep } from './column-step.js';
import type { BoxCoxOperation } from './operations.js';

/** e to this power can still be squared and summed. */
const LARGEST_EXPONENT = 300;
const MOST_ROUNDS = 60;
/** The spacing of the three probes, and the step that ends the search, in units of the exponent. */
const PROBE_SPACING = 1e-3;
const LAST_STEP = 1e-4;
/** Below this share of their size, the differences between results are mostly rounding. */
const LEAST_SPREAD = 1e-10;

export function boxCoxStep(operation: BoxCoxOperation): ColumnStep {
  const { op, of, lambda } = operation;
  const logarithm = (input: Pick<PlanNode, 'schema'>): ExpressionNode =>
    call('ln', floatColumn(input.schema, of, op));
  if (lambda !== undefined) {
    if (!Number.isFinite(lambda)) throw optionFault('lambda', lambda, 'Give a number.');
    return formulaStep(operation, (schema) => boxCox(logarithm({ schema }), lambda));
  }
  return {
    *learn(input, warn) {
      return { lambda: yield* fitLambda(input, of, warn) };
    },
    apply(input, learned) {
      const { lambda } = readShape(z.object({ lambda: z.number() }), learned);
      return addColumn(input, operation, boxCox(logarithm(input), lambda));
    },
  };
}

/** (x^λ − 1) / λ from ln x, in a form that keeps its digits near λ = 0. */
function boxCox(logarithm: ExpressionNode, lambda: number): ExpressionNode {
  if (lambda === 0) return logarithm;
  const power = floatLiteral(lambda);
  return call('divide', call('expm1', call('multiply', logarithm, power)), power);
}

function* fitLambda(input: PlanNode, name: string, warn: WarningHandler): Lowering<number> {
  const value = floatColumn(input.schema, name, 'boxCox');
  const [least, most, center] = yield* measure(input, [
    { agg: 'min', of: value },
    { agg: 'max', of: value },
    { agg: 'mean', of: call('ln', value) },
  ]);
  if (least <= 0 || most === Infinity) {
    const problem = `Box-Cox needs positive, finite values, but ${quote(name)} has ${least <= 0 ? least : most}`;
    throw new FeatureloomError('INVALID_DATA', problem, {
      fix: 'Shift the column with "derive", or filter those rows out.',
    });
  }
  const [low, high] = [Math.log(least), Math.log(most)];
  if (!(low < high && variesBetween(least, most))) return 1;
  const centered = call('subtract', call('ln', value), floatLiteral(center));
  const reach = Math.max(center - low, high - center);
  const bound = LARGEST_EXPONENT / Math.max(reach, Math.abs(low), Math.abs(high));
  const lambda = yield* minimizeVariance(input, centered, reach, bound);
  if (
    Math.abs(Math.exp(lambda * high) - Math.exp(lambda * low)) <
    LEAST_SPREAD * Math.abs(lambda)
  ) {
    warn({
      code: 'BOX_COX_COLLAPSES',
      message: `Box-Cox's best lambda for ${quote(name)} is ${lambda.toPrecision(4)}, which makes all values nearly equal. Divide the column by a typical value first.`,
    });
  }
  return lambda;
}

/**
 * For values divided by their geometric mean, the likeliest λ is that of the least variance, whose
 * logarithm is convex in λ. Newton's method finds it in a few queries of three numbers each.
 * `reach` is the largest size of `centered`, and λ stays within ±`bound`.
 */
function* minimizeVariance(
  input: PlanNode,
  centered: ExpressionNode,
  reach: number,
  bound: number,
): Lowering<number> {
  const spacing = PROBE_SPACING / reach;
  let [low, high, lambda] = [-bound, bound, 0];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const probes = [lambda - spacing, lambda, lambda + spacing];
    const variances = yield* measure(
      input,
      probes.map((probe) => ({ agg: 'variance', of: boxCox(centered, probe) })),
    );
    const [before, here, after] = variances.map(Math.log);
    if (after > before) high = lambda;
    else low = lambda;
    const newton = lambda - (spacing * (after - before)) / (2 * (before - 2 * here + after));
    const isInside = newton >= low && newton <= high;
    const next = isInside ? newton : (low + high) / 2;
    // Newton's next step would be about the square of this one.
    if (Math.abs(next - lambda) * reach < (isInside ? LAST_STEP : LAST_STEP ** 2)) return next;
    lambda = next;
  }
  return lambda;
}
