export { checkSpec } from './explain/check-spec.js';
export type { ColumnExplanation, SourceColumn } from './explain/explain-columns.js';
export type { PlanOperation } from './explain/explain-plan.js';
export { explainSpec } from './explain/explain-spec.js';
export type { Explanation } from './explain/explain-spec.js';
export type { FileAccess, SpecOptions, SpecOptionsWithState } from './run/options.js';
export { prepareSpec } from './run/prepare-spec.js';
export type { PrepareSpecOptions, Scorer } from './run/prepare-spec.js';
export { fitSpec, runSpec, transformSpec } from './run/run-spec.js';
export { overrideSpec } from './spec/override-spec.js';
export type { SpecOverrides } from './spec/override-spec.js';
export { parseSpec } from './spec/parse-spec.js';
export type {
  EngineName,
  EngineOptions,
  OutputSpec,
  Spec,
  StepSpec,
  TableSpec,
} from './spec/spec.js';
export type { FittedState } from './state/fitted-state.js';
