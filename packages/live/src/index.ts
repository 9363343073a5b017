export type { Live, LiveGetOptions, LiveLoadOptions, LiveOptions, LiveRow } from './live.js';
export { openLive } from './open-live.js';
