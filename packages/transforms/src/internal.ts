// For the other Featureloom packages, which pin this one's exact version. Not a public API.
export { categorizeStep, rulesOf, rulesToState } from './categories/categorize.js';
export { imputeStep } from './cleaning/impute.js';
export { OUTLIER_METHODS } from './cleaning/outlier-methods.js';
export { OUTLIER_ACTIONS, outlierStep } from './cleaning/outliers.js';
export { BIN_STRATEGIES } from './columns/bins.js';
export { EPOCH_UNITS } from './columns/times.js';
export { COLUMN_OPS, transformStep } from './columns/transform-step.js';
export { groupNode } from './frames/group.js';
export { sessionsNode } from './frames/sessions.js';
export { rollingNode } from './frames/window.js';
export type { DroppedColumn } from './prune/find-useless.js';
export { pruneStep, readDropped } from './prune/prune.js';
