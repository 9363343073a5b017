// Copies of features, which share their definition.

import { FeatureloomError, quote } from '@featureloom/core/internal';
import { Feature, type Definition } from './feature.js';
import { scopeKey, scopedName, type Scope } from './scope.js';

/** The same definition in another scope. Nothing is parsed again, which keeps wide sets cheap. */
export function inScope(feature: Feature, scope: Scope): Feature {
  const { definition } = feature;
  const outputAlias = scopedName(definition.stem, scope);
  return Object.assign(Object.create(Feature.prototype) as Feature, {
    definition,
    scope,
    outputAlias,
  });
}

/** A copy with a changed definition of the same name. */
export function redefine(feature: Feature, definition: Definition): Feature {
  return Object.assign(inScope(feature, feature.scope), { definition });
}

/** The one feature that stands for two with the same name. Different ones are an error. */
export function mergeFeatures(first: Feature, second: Feature): Feature {
  if (first.outputAlias !== second.outputAlias) {
    const problem = `The features ${quote(first.outputAlias)} and ${quote(second.outputAlias)} differ only by letter case or spacing`;
    throw new FeatureloomError('DUPLICATE_NAME', problem, { fix: 'Rename one.' });
  }
  if (!computeTheSame(first, second)) {
    const problem = `Two different features are named ${quote(first.outputAlias)}`;
    throw new FeatureloomError('DUPLICATE_NAME', problem, {
      fix: [first, second].every(isUnprefixed)
        ? 'Rename one. A prefix does not change the name of a base feature or a label.'
        : 'Rename one, or give their sets different prefixes.',
    });
  }
  const [kept, other] = [first.definition, second.definition];
  if (kept === other) return first;
  const definition = {
    ...kept,
    isTemporary: kept.isTemporary && other.isTemporary,
    description: kept.description ?? other.description,
    // Where these disagree, that shows when they are joined or added.
    joiners: [...new Set([...kept.joiners, ...other.joiners])],
    dependencies: [...new Set([...kept.dependencies, ...other.dependencies])],
  };
  return redefine(first, definition);
}

/** Whether a feature keeps its name under any prefix. Labels are base features too. */
export function isUnprefixed({ definition }: Feature): boolean {
  return definition.isBase;
}

function computeTheSame(first: Feature, second: Feature): boolean {
  return (
    first.definition.signature === second.definition.signature &&
    first.definition.isBase === second.definition.isBase &&
    scopeKey(first.scope) === scopeKey(second.scope)
  );
}
