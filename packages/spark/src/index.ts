export type { SparkDestination, SparkOptions, SparkTable } from './options.js';
export { SparkEngine } from './spark-engine.js';
