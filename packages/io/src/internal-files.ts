// The part of ./internal that loads neither DuckDB nor the engine. Not a public API.
export { fileProvider, filesOf } from './file-provider.js';
export { fileError, showPath } from './files/file-error.js';
export { fingerprintOf, isSideFile, listFiles } from './files/list-files.js';
export { naturalKey, partitionOf } from './files/list-files.js';
export { ICEBERG_LAYOUT, TABLE_LOGS, loggedTableError } from './files/logged-tables.js';
export { partitionColumnsOf } from './files/partitions.js';
export { FILE_OPTION_NAMES, type FileOptions, type ReadOptions } from './options.js';
export { checkNotInput } from './output/check-inputs.js';
export { checkOutput } from './output/check-output.js';
export { writeFileAtomically } from './output/write-atomically.js';
export { decodeText, readText } from './text/read-text.js';
