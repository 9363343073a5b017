import { printWarning, type TimeZone } from '@featureloom/core/internal';
import {
  dateWarningsOf,
  toRelation,
  type Relation,
  type TableInput,
} from '@featureloom/engine/internal';
import { openDatabase } from './database/on-demand.js';
import type { WriteOptions, WriteSummary } from './options.js';
import { checkOutput } from './output/check-output.js';
import { isPlainParquet, writeParquet } from './output/parquet/write-parquet.js';
import { writeQuery } from './output/write-query.js';

/**
 * Writes an Arquero or Arrow table as CSV, Parquet, Arrow or JSON, by the path's extension. The file
 * appears whole or not at all. Null is an empty cell in CSV, and NaN is written as null.
 *
 * @example
 * await writeTable(features, 'out/features.parquet');
 */
export async function writeTable(
  table: TableInput,
  path: string,
  options: WriteOptions = {},
): Promise<WriteSummary> {
  const { format, zone } = await checkOutput(path, options);
  const relation = await relationToWrite(table, zone);
  options.signal?.throwIfAborted();
  if (!zone.isUtc)
    dateWarningsOf(table, zone).forEach((warning) => (options.onWarning ?? printWarning)(warning));
  if (format === 'arrow')
    return (await import('./output/write-arrow.js')).writeArrow(relation, path);
  if (format === 'parquet' && isPlainParquet(relation, options)) {
    return writeParquet({ ...relation, parts: [relation] }, path, options);
  }
  const { exposeRelation } = await import('./database/load-relation.js');
  const database = await openDatabase({ threads: options.threads });
  try {
    return await writeQuery(database, exposeRelation(database, relation), path, options);
  } finally {
    database.close();
  }
}

async function relationToWrite(table: TableInput, zone: TimeZone): Promise<Relation> {
  const relation = toRelation(table, zone);
  if (!('batches' in table) || relation.schema.every(({ type }) => type !== 'other'))
    return relation;
  return (await import('./arrow/nested-from-arrow.js')).withNestedTypes(relation, table);
}
