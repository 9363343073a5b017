import { checkOptionNames } from '@featureloom/core/internal';
import type { Categories, Multiplier } from '@featureloom/features';
import { multiplierOfCategories } from '@featureloom/features/internal';

export interface CategoryOptions {
  /** Whether the unsplit feature stays too. Defaults to true. */
  readonly total?: boolean;
}

/**
 * One copy of a feature for each value of each column. Columns split separately; multiply twice to
 * cross them. `auto` and `top` find non-null values in the events, and a listed null selects nulls.
 *
 * @example
 * features.multiply(categoryMultiplier({ department: ['GROCERY'], brand: { top: 5 } }));
 */
export function categoryMultiplier(
  categories: Categories,
  options: CategoryOptions = {},
): Multiplier {
  checkOptionNames(options, ['total']);
  return multiplierOfCategories(categories, options.total ?? true);
}
