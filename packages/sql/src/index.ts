export type { BatchFunction, MapOptions } from './run/map-rows.js';
