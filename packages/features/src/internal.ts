// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export * from './date-expression.js';
export * from './describe/describe-features.js';
export * from './model/feature.js';
export * from './model/multiplier.js';
export * from './model/references.js';
export * from './model/scope.js';
export * from './model/value-labels.js';
export * from './plan/feature-plan.js';
export * from './plan/find-categories.js';
export * from './plan/labels.js';
export { markLookAhead } from './plan/leak-tracer.js';
export * from './plan/lower-features.js';
export * from './plan/request.js';
export * from './plan/state.js';
export { warnIfBounded } from '@featureloom/data/internal';
