import type { FittedColumn, Schema } from '@featureloom/core/internal';
import { toTable } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { openFileSet } from './file-set.js';
import type { Paths } from './files/file-error.js';
import type { ReadOptions, SourceOptions } from './options.js';

/**
 * Reads a file, folder or glob of CSV, Parquet, Arrow, JSON or Excel. Types come from all of the
 * rows. An empty cell is null, and so are `NA`, `N/A`, `null` and `NaN` among numbers or dates. A
 * list of paths is read in its order, with columns matched by name.
 *
 * @example
 * const sales = await readTable('sales.csv', { types: { product_id: 'string' } });
 */
export async function readTable(
  path: string | readonly string[],
  options: ReadOptions = {},
): Promise<ColumnTable> {
  return (await readAsFitted(path, options, [])).table;
}

/** `readTable` in the notations of fitting. It also tells those that it has found. */
export async function readAsFitted(
  path: Paths,
  options: ReadOptions,
  fitted: readonly FittedColumn[],
): Promise<{ table: ColumnTable; columns: FittedColumn[] }> {
  const { columns, uses, ...sourceOptions } = options;
  const source = await openFileSet(path, sourceOptions, fitted);
  try {
    const relation = await source.read({ columns, uses });
    const notations = source.notations({ columns, uses });
    return {
      table: toTable(relation),
      columns: relation.schema.map((field) => ({ ...field, notation: notations.get(field.name) })),
    };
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
export async function readSchema(
  path: string | readonly string[],
  options: SourceOptions = {},
): Promise<Schema> {
  const source = await openFileSet(path, options);
  await source.close();
  return source.header;
}
