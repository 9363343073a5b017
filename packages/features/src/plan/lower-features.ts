import {
  FeatureloomError,
  exactField,
  findKeyField,
  quote,
  within,
  type Lowering,
  type LoweringContext,
  type PlanNode,
  type Step,
  type Warning,
} from '@featureloom/core/internal';
import { listSearches } from './expand-categories.js';
import { planFeatures, type FeaturePlan } from './feature-plan.js';
import { findCategories } from './find-categories.js';
import { checkFixedDates } from './fixed-dates.js';
import { aggregateOf, type FeatureRequest } from './request.js';
import { readFeatureState, stateOf, type FeatureState } from './state.js';

/** Features as a step. `onPlan` hears what each column of its result means. */
export function featureStep(request: FeatureRequest, onPlan?: PlanListener): Step<FeatureState> {
  return {
    learn: (input, context) => learnFeatures(input, request, context),
    apply: (input, state, context) => rootOf(lowerFeatures(input, request, state, context), onPlan),
  };
}

export type PlanListener = (plan: FeaturePlan) => void;

export function* rootOf(
  lowering: Lowering<FeaturePlan>,
  onPlan?: PlanListener,
): Lowering<PlanNode> {
  const plan = yield* lowering;
  onPlan?.(plan);
  return plan.root;
}

/** Finds the categories that features wait for, once all else is known to be sound. */
function* learnFeatures(
  input: PlanNode,
  request: FeatureRequest,
  context: LoweringContext,
): Lowering<FeatureState> {
  const searches = listSearches(request.features);
  if (searches.length === 0) return stateOf([]);
  for (const { column } of searches) {
    const place = { place: '"categories"', path: ['categories', column] };
    within(place, () => findKeyField(input.schema, column));
  }
  planFeatures(input, request, stateOf(searches.map((search) => ({ ...search, values: [] }))));
  const found = yield* findCategories(aggregateOf(input, request), searches);
  for (const { column } of found.filter(({ values }) => values.length === 0)) {
    const message = `No values of ${quote(column)} were found before the cutoff, so it splits nothing.`;
    context.warn({ code: 'NO_CATEGORIES', message });
  }
  return stateOf(found);
}

/** Plans features with categories that are already found. */
export function* lowerFeatures(
  input: PlanNode,
  request: FeatureRequest,
  state: unknown,
  context: LoweringContext,
): Lowering<FeaturePlan> {
  const plan = planFeatures(input, request, readFeatureState(state));
  if (plan.root.schema.length === 0) {
    throw new FeatureloomError('INVALID_OPTION', 'There is neither a key nor a feature to show', {
      fix: 'Give a feature that is not temporary.',
    });
  }
  yield* checkFixedDates(plan, context.timeZone);
  quotingWarnings(plan).forEach(context.warn);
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
