import { FeatureloomError, foldName, quote } from '@featureloom/core/internal';
import type { Value } from '@featureloom/core';
import type { CategorySearch } from '../model/scope.js';

const VERSION = 1;

/** The categories that fitting found, as plain JSON. Scoring with it gives the same columns. */
export interface FeatureState {
  readonly version: typeof VERSION;
  readonly categories: readonly {
    readonly column: string;
    readonly top?: number;
    readonly values: readonly Value[];
  }[];
}

export function stateOf(categories: FeatureState['categories']): FeatureState {
  return { version: VERSION, categories };
}

export function searchKey({ column, top }: CategorySearch): string {
  return `${top}\n${foldName(column)}`;
}

/** The values that fitting found for a search. */
export function fittedValues(state: FeatureState, search: CategorySearch): readonly Value[] {
  const fitted = state.categories.find((found) => searchKey(found) === searchKey(search));
  if (fitted) return fitted.values;
  const choice = search.top === undefined ? 'auto' : `top ${search.top}`;
  throw invalid(`The state has no categories for ${quote(search.column)} (${choice})`);
}

/** Checks a state that may have come from a file. */
export function checkState(state: unknown): FeatureState {
  const { version, categories } = (state ?? {}) as Record<string, unknown>;
  if (typeof version === 'number' && version > VERSION) {
    const problem = `The state has version ${version}, and this release reads version ${VERSION}`;
    throw new FeatureloomError('INVALID_STATE', problem, { fix: 'Upgrade Featureloom.' });
  }
  if (version !== VERSION || !Array.isArray(categories) || !categories.every(isFound)) {
    throw invalid('The state is not one that fitting features gave');
  }
  return state as FeatureState;
}

function isFound(entry: unknown): boolean {
  const { column, values } = (entry ?? {}) as Record<string, unknown>;
  const isValue = (value: unknown): boolean =>
    ['string', 'number', 'boolean'].includes(typeof value);
  return typeof column === 'string' && Array.isArray(values) && values.every(isValue);
}

function invalid(problem: string): FeatureloomError {
  return new FeatureloomError('INVALID_STATE', problem, {
    fix: 'Fit again, with the features that you score.',
  });
}
