// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export { ISO_DATE_FORMAT, dateExpression } from './date-expression.js';
export { describeEntries } from './describe/describe-features.js';
export { inScope, redefine } from './model/feature-copies.js';
export { multiplierOfCategories, multiplierOfWindows, parseWindows } from './model/multiplier.js';
export { listReferences } from './model/references.js';
export type { ListedCategory, ScopeWindow } from './model/scope.js';
export { labelValues } from './model/value-labels.js';
export { planFeatures, type FeaturePlan } from './plan/feature-plan.js';
export { findCategories } from './plan/find-categories.js';
export { readLabels } from './plan/labels.js';
export { featureStep, lowerFeatures, rootOf, type PlanListener } from './plan/lower-features.js';
export { aggregateOf, type FeatureRequest } from './plan/request.js';
export { fittedValues, readFeatureState, stateOf, type FeatureState } from './plan/state.js';
export { resampleStep } from './resample.js';
