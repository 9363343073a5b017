// For the apps, which load it only for jobs, applications and artifacts. Not a public API.
export * from '../artifact/artifact-code.js';
export * from '../artifact/configure-artifact.js';
export * from '../artifact/open-artifact.js';
export * from '../artifact/pack-artifact.js';
export * from '../artifact/packed-spec.js';
export * from '../runtime/application-manifest.js';
export * from '../runtime/application-run.js';
export * from '../runtime/application.js';
export * from '../runtime/config-file.js';
export * from '../runtime/run-application.js';
export * from './job-properties.js';
export * from './run-job.js';
