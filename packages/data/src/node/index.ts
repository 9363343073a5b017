export { fileTable } from './file-table.js';
