// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export { explainColumns } from './explain/explain-columns.js';
export { explainRun } from './explain/explain-spec.js';
export type { Explanation } from './explain/explain-spec.js';
export { checkShape } from './file/check-shape.js';
export { specJsonSchema } from './file/json-schema.js';
export { SPEC_LIMITS } from './file/limits.js';
export { atLine, atSpecLine, originOf, withOrigin } from './file/origin.js';
export { overrideSpec } from './file/override-spec.js';
export type { SpecOverrides } from './file/override-spec.js';
export { parseSpec } from './file/parse-spec.js';
export { isRecord, toPlainData } from './file/plain-data.js';
export { readYaml } from './file/read-yaml.js';
export type {
  EngineName,
  EngineOptions,
  OutputSpec,
  Spec,
  StepSpec,
  TableSpec,
} from './file/spec.js';
export { tablesRead } from './file/table-order.js';
export { checkOutline, validateSpec } from './file/validate-spec.js';
export type { ValidSpec, ValidStep } from './file/validate-spec.js';
export { lowerSpec, openSpecTable } from './lower/lower-spec.js';
export type { SpecSource } from './lower/lower-spec.js';
export { ENGINES, checkEngine, chooseEngine, isInProcess } from './run/engine-options.js';
export { givenHost } from './run/given-host.js';
export { SPEC_OPTION_NAMES } from './run/options.js';
export type { FileAccess, SpecOptions, SpecOptionsWithState } from './run/options.js';
export { SpecRun, withSpecRun } from './run/spec-run.js';
export type { SpecHost, SpecRunHooks } from './run/spec-run.js';
export { withDeclaredTypes } from './run/spec-setting.js';
export type { SpecSetting } from './run/spec-setting.js';
export { REFIT_FIX, STATE_FORMAT, checkState } from './state/fitted-state.js';
export type { FittedState } from './state/fitted-state.js';
export { sha256, specHash } from './state/spec-hash.js';
export { loadSteps, stepNames } from './steps/registry.js';
