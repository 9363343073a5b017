export { findCategoricalColumns, getCategoricalsMultiplier } from './categoricals.js';
export type { CategoricalOptions } from './categoricals.js';
export { categoryMultiplier, type CategoryOptions } from './category-multiplier.js';
export type { DateRange } from './date-range.js';
export { DateTimeManager, type DateTimeOptions, type TimeHelpers } from './date-time-manager.js';
export { timeMultiplier } from './time-multiplier.js';
export { Trends, type TrendOptions } from './trends.js';
