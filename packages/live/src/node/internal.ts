// For the Featureloom apps, which pin this package's exact version. Not a public API.
export { dropRedisStore } from './drop-redis-store.js';
export type { LiveSpec } from '../live-spec.js';
export { openLiveSpec } from '../open-live.js';
