// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export * from './compute-on.js';
export { joinNeeded } from './joins/join-needed.js';
export type { Needs } from './joins/join-needed.js';
export { warnIfBounded } from './partitions/coverage.js';
export { timeSpan } from './time-span.js';
