import {
  FeatureloomError,
  checkOptionNames,
  checkWholeNumber,
  parseWindow,
  quote,
  within,
} from '@featureloom/core/internal';
import type { Constant } from '@featureloom/core';
import { NO_SCOPE, type Scope, type ScopeCategory, type ScopeWindow } from './scope.js';
import { labelAfterLeads, valueKey } from './value-labels.js';

/** The windows or categories that `FeatureSet.multiply` makes a copy of each feature for. */
export class Multiplier {
  /** @internal */
  readonly factors: readonly Scope[];

  /** @internal Make one with `@featureloom/multipliers`. */
  constructor(factors: readonly Scope[]) {
    this.factors = factors;
  }

  /** What each copy adds to a feature's name. The unsplit total adds nothing. */
  get labels(): string[] {
    return this.factors.map(
      ({ window, categories }) => window?.label ?? categories[0]?.label ?? '',
    );
  }
}

/** For each column: its values, `auto` for all that the events hold, or the `top` most frequent. */
export type Categories = Readonly<
  Record<string, readonly Constant[] | 'auto' | { readonly top: number }>
>;

export function parseWindows(windows: readonly string[]): ScopeWindow[] {
  const list: readonly string[] = [windows].flat();
  return list.map((text, index) => within({ path: [index] }, () => parseWindow(text)));
}

export function multiplierOfWindows(windows: readonly ScopeWindow[]): Multiplier {
  if (windows.length > 0) {
    return new Multiplier(windows.map((window) => ({ window, categories: [] })));
  }
  throw new FeatureloomError('INVALID_OPTION', 'There is no window', {
    fix: 'List one, such as "3m" or "all".',
  });
}

export function multiplierOfCategories(categories: Categories, total: boolean): Multiplier {
  const columns = Object.entries(categories).map(([column, choice]) =>
    within({ place: `the categories of ${quote(column)}`, path: [column] }, () =>
      readChoice(column, choice),
    ),
  );
  const listed = columns.flat().filter((category) => 'value' in category);
  const labels = labelAfterLeads(
    listed.map(({ column, value }) => ({ lead: `${column}_`, value })),
  );
  let nextLabel = 0;
  const factors = columns.flat().map((category): Scope => {
    const label = 'value' in category ? labels[nextLabel++] : category.label;
    return { categories: [{ ...category, label }] };
  });
  if (total || factors.length > 0) return new Multiplier(total ? [NO_SCOPE, ...factors] : factors);
  throw new FeatureloomError('INVALID_OPTION', 'There is no category', {
    fix: 'Name a column that has values, or keep the total.',
  });
}

function readChoice(column: string, choice: Categories[string]): ScopeCategory[] {
  const label = `${column}_*`;
  if (choice === 'auto') return [{ column, label }];
  if (Array.isArray(choice)) {
    const values = (choice as readonly (Constant | undefined)[]).map((value) => value ?? null);
    const distinct = new Map(values.map((value) => [valueKey(value), value]));
    return [...distinct.values()].map((value) => ({ column, label, value }));
  }
  if (typeof choice !== 'object' || choice === null) {
    throw new FeatureloomError('INVALID_OPTION', `${quote(choice)} is not a list of values`, {
      fix: 'Give a list, "auto" or { top: N }.',
    });
  }
  checkOptionNames(choice, ['top']);
  return [{ column, label, top: checkWholeNumber('top', (choice as { top: number }).top, 1) }];
}
