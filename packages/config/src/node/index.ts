export { exportConfig, importConfig } from './config-file.js';
