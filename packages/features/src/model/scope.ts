import { FeatureloomError, foldName, quote } from '@featureloom/core/internal';
import type { Constant, LabelledWindow } from '@featureloom/core/internal';
import { valueKey } from './value-labels.js';

export interface ScopeWindow extends LabelledWindow {
  /** The window is part of the feature's meaning, as a trend's is, so time multipliers leave it. */
  readonly isFixed?: boolean;
  /** The only snapshot day at which the window covers the dates that it was named for. */
  readonly onlyAt?: string;
}

export interface ListedCategory {
  readonly column: string;
  /** The part of a column's name: `department_GROCERY`. */
  readonly label: string;
  readonly value: Constant;
}

/** Stands for the values that the events turn out to hold: all, or the most frequent. */
export interface CategorySearch {
  readonly column: string;
  readonly top?: number;
}

export type ScopeCategory = ListedCategory | (CategorySearch & { readonly label: string });

/** The events that a feature sees, and what that adds to its name. */
export interface Scope {
  readonly prefix?: string;
  readonly window?: ScopeWindow;
  readonly categories: readonly ScopeCategory[];
}

export const NO_SCOPE: Scope = { categories: [] };

export function isListed(category: ScopeCategory): category is ListedCategory {
  return 'value' in category;
}

/** `spend_3m_department_GROCERY`, or with a prefix `STORE_3m_department_GROCERY_spend`. */
export function scopedName(stem: string, { prefix, window, categories }: Scope): string {
  const labels = [window?.label, ...categories.map(({ label }) => label)].filter(Boolean);
  return (prefix ? [prefix, ...labels, stem] : [stem, ...labels]).join('_');
}

const scopeKeys = new WeakMap<Scope, string>();

/** Equal for scopes that see the same events under the same prefix and window name. */
export function scopeKey(scope: Scope): string {
  let key = scopeKeys.get(scope);
  if (key === undefined) {
    const { prefix, window, categories } = scope;
    const span = window && [window.label, window.window, window.onlyAt];
    key = JSON.stringify([prefix, span, categories.map(categoryKey)]);
    scopeKeys.set(scope, key);
  }
  return key;
}

function categoryKey(category: ScopeCategory): string {
  const selection = isListed(category) ? valueKey(category.value) : `top ${category.top}`;
  return `${foldName(category.column)}\n${selection}`;
}

/** A scope narrowed by one factor of a multiplier. */
export function narrowScope(scope: Scope, factor: Scope, prefix?: string): Scope {
  if (scope.window && factor.window && !scope.window.isFixed) {
    throw multipliedTwice(`time, with the window ${quote(scope.window.label)}`);
  }
  const repeated = factor.categories.find((added) => findColumn(scope, added.column));
  if (repeated) throw multipliedTwice(quote(repeated.column));
  return {
    prefix: prefix ?? scope.prefix,
    window: scope.window ?? factor.window,
    categories: [...scope.categories, ...factor.categories],
  };
}

function multipliedTwice(by: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', `It is already multiplied by ${by}`, {
    fix: 'Multiply the original features once for each, and pass both sets.',
  });
}

/** The scope of a dependency: what it has of its own, and the rest from the feature that uses it. */
export function inheritScope(own: Scope, user: Scope): Scope {
  const taken = new Set(user.categories.map(categoryKey));
  const kept = own.categories.filter((category) =>
    isListed(category) ? !taken.has(categoryKey(category)) : !findColumn(user, category.column),
  );
  return {
    prefix: own.prefix ?? user.prefix,
    window: own.window ?? user.window,
    categories: [...kept, ...user.categories],
  };
}

function findColumn(scope: Scope, column: string): ScopeCategory | undefined {
  return scope.categories.find((category) => foldName(category.column) === foldName(column));
}
