import { columnsOf, type ExpressionNode, type JoinNeeds } from '@featureloom/core/internal';
import type { Joiner } from '../model/dataset.js';
import { isFeature } from '../model/feature.js';
import { listEntries } from './catalog.js';
import { listKeys, timeExpression, type FeatureRequest } from './request.js';

function columnsIn(nodes: readonly (ExpressionNode | undefined)[]): string[] {
  return nodes.flatMap((node) => (node ? [...columnsOf(node)] : []));
}

/** The event columns and the joiners that a request reads. */
export function needsOf(request: Omit<FeatureRequest, 'cutoffs'>): JoinNeeds<Joiner> {
  const { by = [], time, knownAt, features, labels } = request;
  const keys = listKeys(by).map(({ value }) => value);
  const used = listEntries(features, labels, () => true).map(({ feature }) => feature);
  const groupers = [by].flat().filter(isFeature);
  return {
    columns: [...columnsIn([...keys, timeExpression(time)]), ...(knownAt ? [knownAt] : [])],
    features: [...groupers, ...used].map((feature) => {
      const { aggregation, formula } = feature.definition;
      const { of, where, otherwise } = aggregation ?? {};
      const read = groupers.includes(feature) ? [formula] : [of, where, otherwise];
      const categories = feature.scope.categories.map(({ column }) => column);
      const columns = [...columnsIn(read), ...categories];
      return { name: feature.outputAlias, columns, joiners: feature.joiners };
    }),
  };
}
