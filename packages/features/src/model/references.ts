import { columnsOf, foldName } from '@featureloom/core/internal';
import type { Feature } from './feature.js';

/** The features among `candidates` that a derived feature names and does not bring itself. */
function referencesOf({ definition }: Feature, candidates: readonly Feature[]): Feature[] {
  const names = definition.formula ? [...columnsOf(definition.formula)] : [];
  return names.flatMap((name) => {
    const isNamed = (feature: Feature): boolean =>
      [feature.name, feature.outputAlias].some((own) => foldName(own) === foldName(name));
    return definition.dependencies.some(isNamed) ? [] : (candidates.find(isNamed) ?? []);
  });
}

/** The features, and all that they refer to directly or not, each after what it refers to. */
export function listReferences(
  features: readonly Feature[],
  candidates: readonly Feature[],
): Feature[] {
  const seen = new Set<Feature>();
  const visit = (feature: Feature): Feature[] => {
    if (seen.has(feature)) return [];
    seen.add(feature);
    return [...referencesOf(feature, candidates).flatMap(visit), feature];
  };
  return features.flatMap(visit);
}
