import {
  NULL,
  call,
  floatLiteral,
  quote,
  variesBetween,
  type ExpressionNode,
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
      if (Number.isNaN(least)) {
        const message = `${quote(of)} has no values to learn from, so any later value scores 0.`;
        warn({ code: 'NOTHING_TO_LEARN_FROM', message });
      }
      // Rounding can leave a constant column a tiny deviation, which would blow up its scores.
      return variesBetween(least, most) ? { mean, deviation } : { mean: 0, deviation: 0 };
    },
    apply(input, learned) {
      const shape = z.object({ mean: z.number(), deviation: z.number().min(0) });
      const { mean, deviation } = readShape(shape, learned);
      const value = floatColumn(input.schema, of, op);
      const score =
        deviation === 0
          ? call('case', call('is_null', value), NULL, floatLiteral(0))
          : call('divide', call('subtract', value, floatLiteral(mean)), floatLiteral(deviation));
      return addColumn(input, operation, score);
    },
  };
}
