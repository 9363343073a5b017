// The part of ./internal that loads neither DuckDB nor the engine. Not a public API.
export { fileError, showPath } from './files/file-error.js';
export { listFiles } from './files/list-files.js';
export { partitionColumnsOf } from './files/partitions.js';
export { FILE_FORMATS, FILE_OPTION_NAMES, OUTPUT_FORMATS } from './options.js';
export type * from './options.js';
export { checkNotInput } from './output/check-inputs.js';
export { checkOutput } from './output/check-output.js';
export { writeAtomically, writeFileAtomically } from './output/write-atomically.js';
export { decodeText, readText } from './text/read-text.js';
