export type { ColumnExplanation, SourceColumn } from './explain/explain-columns.js';
export type { PlanOperation } from './explain/explain-plan.js';
export type { Explanation } from './explain/explain-spec.js';
export { overrideSpec, type SpecOverrides } from './file/override-spec.js';
export { parseSpec } from './file/parse-spec.js';
export type {
  EngineName,
  EngineOptions,
  OutputSpec,
  Spec,
  StepSpec,
  TableSpec,
} from './file/spec.js';
export { checkSpec, explainSpec } from './on-given-tables.js';
export type { FileAccess, SpecOptions, SpecOptionsWithState } from './run/options.js';
export type { FittedState } from './state/fitted-state.js';
