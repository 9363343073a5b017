// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export { explainColumns } from './explain/explain-columns.js';
export { explainRun, type Explanation } from './explain/explain-spec.js';
export { checkShape } from './file/check-shape.js';
export { specJsonSchema } from './file/json-schema.js';
export { SPEC_LIMITS } from './file/limits.js';
export { atLine, atSpecLine, originOf, withOrigin } from './file/origin.js';
export { overrideSpec, type SpecOverrides } from './file/override-spec.js';
export { parseSpec } from './file/parse-spec.js';
export { mapPaths } from './file/paths.js';
export { isRecord, toPlainData } from './file/plain-data.js';
export { readYaml } from './file/read-yaml.js';
export { resolveIncludes } from './file/resolve-includes.js';
export type {
  EngineName,
  EngineOptions,
  OutputSpec,
  Spec,
  StepSpec,
  TableSpec,
} from './file/spec.js';
export { PARTITION_OPTION_NAMES } from './file/spec-schema.js';
export { tablesRead } from './file/table-order.js';
export { checkOutline, validateSpec } from './file/validate-spec.js';
export type { ValidSpec, ValidStep } from './file/validate-spec.js';
export { readsOtherSnapshots } from './lower/earlier-snapshots.js';
export { lowerSpec, openSpecTable, type SpecSource } from './lower/lower-spec.js';
export { ENGINES, checkEngine, chooseEngine, isInProcess } from './run/engine-options.js';
export { givenHost } from './run/given-host.js';
export { SPEC_OPTION_NAMES } from './run/options.js';
export type { FileAccess, SpecOptions, SpecOptionsWithState } from './run/options.js';
export { SpecRun, withSpecRun, type SpecHost, type SpecRunHooks } from './run/spec-run.js';
export { withDeclaredTypes, type SpecSetting } from './run/spec-setting.js';
export {
  REFIT_FIX,
  STATE_FORMAT,
  checkState,
  storedNotation,
  type FittedState,
} from './state/fitted-state.js';
export { sha256, specHash } from './state/spec-hash.js';
export { loadSteps, stepNames } from './steps/registry.js';
