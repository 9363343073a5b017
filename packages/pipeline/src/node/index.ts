export { loadSpec, loadState } from './load-spec.js';
export { loadManifest, type Manifest, type ManifestInput } from './manifest.js';
export { writeSpecOutput } from './write-output.js';

export {
  DataLoader,
  DataSaver,
  DatasetTransformer,
  FeaturePipelineFactory,
} from './runtime/classes.js';
export type { Session } from './runtime/classes.js';
export { ConfigProperties } from './runtime/config-properties.js';
export { runApplication } from './runtime/run-application.js';
export type { ApplicationOptions, JobResult } from './runtime/run-application.js';
export type { Configuration } from './runtime/application.js';
export type { JobManifest } from './runtime/application-manifest.js';
export type { ApplicationState } from './runtime/application-state.js';

export type { Artifact, ClassArtifact, SpecArtifact } from './artifact/artifact.js';
export { configureArtifact } from './artifact/configure-artifact.js';
export type { ArtifactLimits } from './artifact/limits.js';
export { openArtifact } from './artifact/open-artifact.js';
export { packArtifact } from './artifact/pack-artifact.js';
export type { PackOptions } from './artifact/spec-contents.js';
export { prepareArtifact, runArtifact } from './artifact/run-artifact.js';
export type { PrepareArtifactOptions, RunArtifactOptions } from './artifact/run-artifact.js';

export type { JobOptions } from './job/job-flags.js';
export { parseJobOptions } from './job/parse-job-options.js';
export { runJob } from './job/run-job.js';
