import type { Schema } from '@featureloom/core/internal';
import { toTable } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { openFileSet } from './file-set.js';
import type { ReadOptions, SourceOptions } from './options.js';

/**
 * Reads a file, folder or glob of CSV, Parquet, Arrow, JSON or Excel. Types come from all of the
 * rows. An empty cell is null, and so are `NA`, `N/A`, `null` and `NaN` among numbers or dates.
 *
 * @example
 * const sales = await readTable('sales.csv', { types: { product_id: 'string' } });
 */
export async function readTable(path: string, options: ReadOptions = {}): Promise<ColumnTable> {
  const { columns, uses, ...sourceOptions } = options;
  const source = await openFileSet(path, sourceOptions);
  try {
    return toTable(await source.read({ columns, uses }));
  } finally {
    await source.close();
  }
}

/**
 * The columns of a file, folder or glob, from its header. A type that only the rows can tell is
 * `unknown`. JSON has no header and is scanned; Arrow files and workbooks are read whole.
 *
 * @example
 * const names = (await readSchema('sales.parquet')).map((field) => field.name);
 */
export async function readSchema(path: string, options: SourceOptions = {}): Promise<Schema> {
  const source = await openFileSet(path, options);
  await source.close();
  return source.header;
}
