import type { Value } from '@featureloom/core';
import {
  FeatureloomError,
  damagedAt,
  foldName,
  quote,
  readStored,
} from '@featureloom/core/internal';
import type { StoredFormat } from '@featureloom/core/internal';
import type { CategorySearch } from '../model/scope.js';

const VERSION = 1;
const FORMAT: StoredFormat<{ readonly categories?: unknown }> = {
  mark: {},
  version: VERSION,
  noun: 'state',
  code: 'INVALID_STATE',
  fix: 'Fit again, with the features that you score.',
};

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
  const problem = `The state has no categories for ${quote(search.column)} (${choice})`;
  throw new FeatureloomError(FORMAT.code, problem, { fix: FORMAT.fix });
}

/** Checks a state that may have come from a file. */
export function readFeatureState(state: unknown): FeatureState {
  const { categories } = readStored(FORMAT, state);
  if (Array.isArray(categories) && categories.every(isFound)) return state as FeatureState;
  throw damagedAt(FORMAT, ['categories']);
}

function isFound(entry: unknown): boolean {
  const { column, values } = (entry ?? {}) as Record<string, unknown>;
  const isValue = (value: unknown): boolean =>
    ['string', 'number', 'boolean'].includes(typeof value);
  return typeof column === 'string' && Array.isArray(values) && values.every(isValue);
}
