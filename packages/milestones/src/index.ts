export { fitMilestones, milestones } from './milestones.js';
export type { MilestoneOptions } from './milestones.js';
export type { Ratio } from './options.js';
export {
  getCountEventsWithinMilestonesFeatures,
  getCountsSumsValuesWithinMilestonesFeatures,
  getRatioFeatures,
} from './toolkit.js';
