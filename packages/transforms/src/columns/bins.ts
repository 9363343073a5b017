import {
  NULL,
  call,
  checkChoice,
  checkWholeNumber,
  floatLiteral,
  literal,
  optionFault,
  quote,
  within,
} from '@featureloom/core/internal';
import type { ExpressionNode } from '@featureloom/core/internal';
import { z } from 'zod';
import { floatColumn, measure } from '../learning/statistics.js';
import { checkList, refuseOptions } from '../options.js';
import { checkSameFit, readShape, valueShape } from '../state.js';
import { LEARN_EDGES } from './bin-edges.js';
import { addColumn, formulaStep, type ColumnStep } from './column-step.js';
import type { BinOperation } from './operations.js';

export const BIN_STRATEGIES = ['width', 'quantile'] as const;
const MOST_BINS = 1000;

export function binStep(operation: BinOperation): ColumnStep {
  if (operation.edges === undefined) return learnedBinStep(operation);
  refuseOptions(operation, ['bins', 'strategy'], 'bins with given "edges"');
  const edges = checkList('edges', operation.edges);
  const rises = edges.every(
    (edge, index) => Number.isFinite(edge) && (index === 0 || edge > edges[index - 1]),
  );
  if (!rises || edges.length === 0 || edges.length >= MOST_BINS) {
    const fix = `Give 1 to ${MOST_BINS - 1} finite numbers that rise. The outer bins are open-ended.`;
    throw optionFault('edges', edges.slice(0, 20), fix);
  }
  return formulaStep(operation, (schema) => binOf(floatColumn(schema, operation.of, 'bin'), edges));
}

function learnedBinStep(operation: BinOperation): ColumnStep {
  const { op, of, bins } = operation;
  if (bins === undefined || checkWholeNumber('bins', bins, 1) > MOST_BINS) {
    throw optionFault('bins', bins, `Give a number of bins up to ${MOST_BINS}, or their "edges".`);
  }
  const strategy = within({ path: ['strategy'] }, () =>
    checkChoice('strategy', operation.strategy ?? 'width', BIN_STRATEGIES),
  );
  const settings = [strategy, bins];
  return {
    *learn(input, warn) {
      const value = floatColumn(input.schema, of, op);
      const edges = yield* LEARN_EDGES[strategy](input, value, bins);
      if (edges.length + 1 < bins) {
        const [distinct] = yield* measure(input, [{ agg: 'countDistinct', of: value }]);
        const reason = distinct < bins ? 'too few distinct' : 'too many equal';
        const message = `${quote(of)} has ${reason} values for ${bins} bins, and gets ${edges.length + 1}.`;
        warn({ code: 'FEWER_BINS', message });
      }
      return { settings, edges };
    },
    apply(input, learned) {
      const shape = z.object({ settings: z.array(valueShape()), edges: z.array(z.number()) });
      const fitted = readShape(shape, learned);
      checkSameFit('the strategy and bins', fitted.settings, settings);
      return addColumn(input, operation, binOf(floatColumn(input.schema, of, op), fitted.edges));
    },
  };
}

function binOf(value: ExpressionNode, edges: readonly number[]): ExpressionNode {
  const branches = edges.flatMap((edge, bin) => [
    call('less', value, floatLiteral(edge)),
    literal(bin),
  ]);
  return call('case', call('is_null', value), NULL, ...branches, literal(edges.length));
}
