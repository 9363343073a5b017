import {
  FeatureloomError,
  exactField,
  findKeyField,
  quote,
  within,
} from '@featureloom/core/internal';
import type { Lowering, PlanNode, Warning, WarningHandler } from '@featureloom/core/internal';
import type { Computation } from '@featureloom/engine/internal';
import { coarseTimeWarnings } from './coarse-time-warning.js';
import { listSearches } from './expand-categories.js';
import { planFeatures } from './feature-plan.js';
import type { FeaturePlan } from './feature-plan.js';
import { findCategories } from './find-categories.js';
import { checkFixedDates } from './fixed-dates.js';
import { horizonWarnings } from './horizon-warning.js';
import { leakWarnings } from './leak-warnings.js';
import { aggregateOf } from './request.js';
import type { FeatureRequest } from './request.js';
import { checkState, stateOf } from './state.js';
import type { FeatureState } from './state.js';

export interface LoweringContext {
  readonly timeZone: string;
  readonly warn: WarningHandler;
}

export function loweringContextOf(computation: Computation): LoweringContext {
  return { timeZone: computation.timeZone, warn: (warning) => computation.warn(warning) };
}

/** Finds the categories that features wait for, once all else is known to be sound. */
export function* learnFeatures(
  input: PlanNode,
  request: FeatureRequest,
  context: LoweringContext,
): Lowering<FeatureState> {
  // Checked when fitting only, as a query would keep a scorer from reusing its plan.
  const bare = aggregateOf(input, request);
  for (const warning of yield* coarseTimeWarnings(bare)) context.warn(warning);
  const searches = listSearches(request.features);
  if (searches.length === 0) return stateOf([]);
  for (const { column } of searches) {
    const place = { place: '"categories"', path: ['categories', column] };
    within(place, () => findKeyField(input.schema, column));
  }
  planFeatures(input, request, stateOf(searches.map((search) => ({ ...search, values: [] }))));
  const found = yield* findCategories(bare, searches);
  for (const { column } of found.filter(({ values }) => values.length === 0)) {
    const message = `No values of ${quote(column)} were found before the cutoff, so it splits nothing.`;
    context.warn({ code: 'NO_CATEGORIES', message });
  }
  return stateOf(found);
}

/** Plans features with categories that are already found, and warns of what may mislead. */
export function* lowerFeatures(
  input: PlanNode,
  request: FeatureRequest,
  state: unknown,
  context: LoweringContext,
): Lowering<FeaturePlan> {
  const plan = planFeatures(input, request, checkState(state));
  if (plan.root.schema.length === 0) {
    throw new FeatureloomError('INVALID_OPTION', 'There is neither a key nor a feature to show', {
      fix: 'Give a feature that is not temporary.',
    });
  }
  yield* checkFixedDates(plan, context.timeZone);
  for (const warning of [...quotingWarnings(plan), ...leakWarnings(plan)]) context.warn(warning);
  for (const warning of yield* horizonWarnings(plan, context.timeZone)) context.warn(warning);
  return plan;
}

/** `of: '2020'` is a number and `of: 'a-b'` a difference, even where a column has that name. */
function quotingWarnings({ aggregate, entries }: FeaturePlan): Warning[] {
  const definitions = new Set(entries.map(({ feature }) => feature.definition));
  return [...definitions].flatMap(({ name, valueSql }) => {
    if (valueSql === undefined || !exactField(aggregate.input.schema, valueSql)) return [];
    const message = `Feature ${quote(name)} reads ${valueSql} as an expression, but a column has that name. To mean the column, put it in double quotes.`;
    return { code: 'UNQUOTED_COLUMN', message };
  });
}
