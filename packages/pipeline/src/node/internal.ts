// For the Featureloom apps, which pin this package's exact version. Not a public API.
export { loadSpec, loadState, loadStored } from './load-spec.js';
export { describeInputs, locationOf, manifestOf, type Manifest } from './manifest.js';
export { NodeHost, fromHere, hostOf, type Target } from './node-host.js';
export { checkOutputs, writeResult } from './outputs.js';
export { specSql } from './spec-sql.js';
