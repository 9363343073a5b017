// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export * from './lower-milestones.js';
export type { MilestoneSettings } from './options.js';
