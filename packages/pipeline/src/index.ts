export type * from '@featureloom/spec';
export { overrideSpec, parseSpec } from '@featureloom/spec';
export { prepareSpec, type PrepareSpecOptions, type Scorer } from './prepare-spec.js';
export { checkSpec, explainSpec, fitSpec, runSpec, transformSpec } from './run-spec.js';
