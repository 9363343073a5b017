// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export { milestoneStep } from './lower-milestones.js';
