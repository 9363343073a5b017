export { ConfigObj } from './config-obj.js';
export type { ConfigPath, Settings } from './settings.js';
