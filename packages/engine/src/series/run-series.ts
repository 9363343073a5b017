import type { SeriesNode } from '@featureloom/core/internal';
import type { Context } from '../context.js';
import type { Relation } from '../tables/relation.js';
import { runAutocorrelation } from './run-autocorrelation.js';
import { runDecomposition } from './run-decomposition.js';

export function runSeries(node: SeriesNode, input: Relation, context: Context): Relation {
  const { operation } = node;
  return operation.kind === 'autocorrelation'
    ? runAutocorrelation(node, operation, input, context)
    : runDecomposition(node, operation, input, context);
}
