export { loadSpec, loadState } from './load-spec.js';
export { loadManifest } from './manifest.js';
export type { Manifest, ManifestInput } from './manifest.js';
export { openEngine } from './open-engine.js';
export type { EngineSettings } from './open-engine.js';
export { writeSpecOutput } from './write-output.js';
