import {
  NULL,
  call,
  floatLiteral,
  quote,
  variesBetween,
  type ExpressionNode,
  type Warning,
} from '@featureloom/core/internal';
import { z } from 'zod';
import { finitePart, floatColumn, measure } from '../learning/statistics.js';
import { readShape } from '../state.js';
import { addColumn, formulaStep, type ColumnStep } from './column-step.js';
import type { OperationOf } from './operations.js';

const FORMULAS: Record<'exp' | 'log' | 'reciprocal', (value: ExpressionNode) => ExpressionNode> = {
  exp: (value) => call('exp', value),
  log: (value) => call('ln', value),
  reciprocal: (value) => call('divide', floatLiteral(1), value),
};

export function mathStep(operation: OperationOf<keyof typeof FORMULAS>): ColumnStep {
  const { op, of } = operation;
  return formulaStep(operation, (schema) => FORMULAS[op](floatColumn(schema, of, op)));
}

export function zScoreStep(operation: OperationOf<'zScore'>): ColumnStep {
  const { op, of } = operation;
  return {
    *learn(input, warn) {
      const values = finitePart(floatColumn(input.schema, of, op));
      const [mean, deviation, least, most] = yield* measure(
        input,
        (['mean', 'stddev', 'min', 'max'] as const).map((agg) => ({ agg, ...values })),
      );
      if (Number.isNaN(least)) warn(nothingToLearn(of));
      // Rounding can leave a constant column a tiny deviation, which would blow up its scores.
      return variesBetween(least, most) ? { mean, deviation } : { mean: 0, deviation: 0 };
    },
    apply(input, learned) {
      const shape = z.object({ mean: z.number(), deviation: z.number().min(0) });
      const { mean, deviation } = readShape(shape, learned);
      return addColumn(
        input,
        operation,
        scaled(floatColumn(input.schema, of, op), mean, deviation),
      );
    },
  };
}

/** `minMax` and `robustScale`: a value less a centre, over the distance between two quantiles. */
export function rangeStep(operation: OperationOf<'minMax' | 'robustScale'>): ColumnStep {
  const { op, of } = operation;
  const statistics = RANGES[op];
  return {
    *learn(input, warn) {
      const values = finitePart(floatColumn(input.schema, of, op));
      const [low, high, centre = low] = yield* measure(
        input,
        statistics.map((statistic) => ({ ...statistic, ...values })),
      );
      if (!Number.isNaN(low))
        return { centre, range: variesBetween(low, high) ? high - low : +(op === 'robustScale') };
      warn(nothingToLearn(of));
      return { centre: 0, range: 0 };
    },
    apply(input, learned) {
      const { centre, range } = readShape(
        z.object({ centre: z.number(), range: z.number().min(0) }),
        learned,
      );
      return addColumn(input, operation, scaled(floatColumn(input.schema, of, op), centre, range));
    },
  };
}

const RANGES = {
  minMax: [{ agg: 'min' }, { agg: 'max' }],
  robustScale: [{ agg: 'percentile', p: 0.25 }, { agg: 'percentile', p: 0.75 }, { agg: 'median' }],
} as const;

function scaled(value: ExpressionNode, centre: number, unit: number): ExpressionNode {
  if (unit === 0) return call('case', call('is_null', value), NULL, floatLiteral(0));
  return call('divide', call('subtract', value, floatLiteral(centre)), floatLiteral(unit));
}

function nothingToLearn(name: string): Warning {
  const message = `${quote(name)} has no values to learn from, so any later value scores 0.`;
  return { code: 'NOTHING_TO_LEARN_FROM', message };
}
