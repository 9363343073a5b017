export type { ColumnUse } from '@featureloom/core/internal';
export type {
  FileFormat,
  FileOptions,
  OutputFormat,
  PartitionFilter,
  Partitions,
  ReadOptions,
  WriteOptions,
} from './options.js';
export type { WriteSummary } from './output/write-query.js';
export { readSchema, readTable } from './read-table.js';
export { writeTable } from './write-table.js';
