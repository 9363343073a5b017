import { checkLimit } from '@featureloom/core/internal';
import { inScope } from '../model/feature-copies.js';
import type { Feature } from '../model/feature.js';
import { isListed } from '../model/scope.js';
import type { CategorySearch, ListedCategory, Scope, ScopeCategory } from '../model/scope.js';
import { labelAfterLeads, valueKey } from '../model/value-labels.js';
import { fittedValues, searchKey, type FeatureState } from './state.js';

function categoriesOf(features: readonly Feature[]): ScopeCategory[] {
  return [...new Set(features.flatMap(({ scope }) => scope.categories))];
}

/** The distinct searches that features wait for. */
export function listSearches(features: readonly Feature[]): CategorySearch[] {
  const searches = categoriesOf(features).flatMap((category): CategorySearch[] => {
    if (isListed(category)) return [];
    const { column, top } = category;
    return [top === undefined ? { column } : { column, top }];
  });
  return [...new Map(searches.map((search) => [searchKey(search), search])).values()];
}

/** Replaces each feature that waits for categories by one for each that was found. */
export function expandCategories(features: readonly Feature[], state: FeatureState): Feature[] {
  const found = labelFound(features, state);
  const expanded = new Map<Scope, Scope[]>();
  let count = 0;
  return features.flatMap((feature) => {
    if (feature.scope.categories.every(isListed)) return feature;
    const scopes = expanded.get(feature.scope) ?? expandScope(feature.scope, found);
    expanded.set(feature.scope, scopes);
    checkCount((count += scopes.length));
    return scopes.map((scope) => inScope(feature, scope));
  });
}

function checkCount(count: number): void {
  checkLimit('features', count, 'Use fewer windows, or fewer categories with { top: N }.');
}

/** Labels found values together with listed ones, so that they steer clear of those too. */
function labelFound(
  features: readonly Feature[],
  state: FeatureState,
): Map<string, ListedCategory[]> {
  const searches = listSearches(features).map((search) => ({
    search,
    items: fittedValues(state, search).map((value) => ({ column: search.column, value })),
  }));
  const keyOf = ({ column, value }: Omit<ListedCategory, 'label'>): string =>
    `${column}\n${valueKey(value)}`;
  const all = [
    ...categoriesOf(features).filter(isListed),
    ...searches.flatMap(({ items }) => items),
  ];
  const distinct = new Map(all.map((item) => [keyOf(item), item]));
  const labels = labelAfterLeads(
    [...distinct.values()].map(({ column, value }) => ({ lead: `${column}_`, value })),
  );
  const labelOf = new Map([...distinct.keys()].map((key, index) => [key, labels[index]]));
  return new Map(
    searches.map(({ search, items }) => [
      searchKey(search),
      items.map((item) => ({ ...item, label: labelOf.get(keyOf(item))! })),
    ]),
  );
}

function expandScope(scope: Scope, found: ReadonlyMap<string, ListedCategory[]>): Scope[] {
  let combinations: ListedCategory[][] = [[]];
  for (const category of scope.categories) {
    const choices = isListed(category) ? [category] : found.get(searchKey(category))!;
    checkCount(combinations.length * choices.length);
    combinations = combinations.flatMap((before) => choices.map((choice) => [...before, choice]));
  }
  return combinations.map((categories) => ({ ...scope, categories }));
}
