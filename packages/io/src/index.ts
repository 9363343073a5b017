export type { ColumnUse } from '@featureloom/core/internal';
export type {
  FileFormat,
  FileOptions,
  OutputFormat,
  PartitionFilter,
  Partitions,
  ReadOptions,
  WriteOptions,
  WriteSummary,
} from './options.js';

export { readSchema, readTable } from './read-table.js';
export { writeTable } from './write-table.js';
