// For the apps, which load it only for jobs, applications and artifacts. Not a public API.
export { applicationOf, checkArtifactCode } from '../artifact/artifact-code.js';
export { openArtifact } from '../artifact/open-artifact.js';
export { packSources } from '../artifact/pack-artifact.js';
export { withPackedSpec } from '../artifact/packed-spec.js';
export type { JobManifest } from '../runtime/application-manifest.js';
export { ApplicationRun } from '../runtime/application-run.js';
export { configureApplication, loadApplication, type Application } from '../runtime/application.js';
export { loadConfig } from '../runtime/config-file.js';
export { recordRun } from '../runtime/run-application.js';
export { jobProperties } from './job-properties.js';
export { runJobWith } from './run-job.js';
export { importAggregates } from '../runtime/import-aggregates.js';
