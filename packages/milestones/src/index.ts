export { fitMilestones, milestones, type MilestoneOptions } from './milestones.js';
export type { Ratio } from './options.js';
export {
  getCountEventsWithinMilestonesFeatures,
  getCountsSumsValuesWithinMilestonesFeatures,
  getRatioFeatures,
} from './toolkit.js';
