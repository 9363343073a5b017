import { totalmem } from 'node:os';
import { FeatureloomError, type Schema } from '@featureloom/core/internal';

const MOST_ROWS = 2 ** 31 - 1;

function bytesPerRow(schema: Schema): number {
  return schema.reduce((total, { type }) => total + (type === 'string' ? 4 : 8), 0);
}

function memoryBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

export function mostRowsOf(schema: Schema): number {
  return Math.min(MOST_ROWS, Math.floor(memoryBytes() / bytesPerRow(schema)));
}

export function checkFitsInMemory(schema: Schema, rowCount: number): void {
  if (rowCount <= mostRowsOf(schema)) return;
  const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;
  const problem =
    `${rowCount.toLocaleString('en-US')} rows of ${schema.length} columns need ` +
    `${gigabytes(rowCount * bytesPerRow(schema))}, which is more than a table can take ` +
    `of the ${gigabytes(memoryBytes())} of memory here`;
  throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
    fix: 'Read fewer columns or partitions, or use the DuckDB engine (--engine duckdb) and write to a file.',
  });
}
