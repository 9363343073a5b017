import type { WriteResult } from '@featureloom/core/internal';
import { lazyRelation, type SlicedRows } from '@featureloom/engine/internal';
import type { Database } from './database/database.js';
import { exposeRelation, exposeSlices } from './database/load-relation.js';
import type { WriteOptions } from './options.js';
import { checkOutput } from './output/check-output.js';
import {
  arePlainSlices,
  isPlainParquet,
  partsOf,
  writeParquet,
} from './output/parquet/write-parquet.js';
import { writeQuery } from './output/write-query.js';

/** Writes rows that need not fit in memory. Up to `mostCells`, they are taken whole. */
export async function writeSlices(
  database: Database,
  rows: SlicedRows,
  path: string,
  options: WriteOptions,
  mostCells: number,
): Promise<WriteResult> {
  const { schema, rowCount } = rows;
  const isParquet = (await checkOutput(path, options)).format === 'parquet';
  if (rowCount * schema.length > mostCells) {
    return isParquet && arePlainSlices(rows, options)
      ? writeParquet({ schema, rowCount, parts: partsOf(rows) }, path, options)
      : writeQuery(database, exposeSlices(database, rows), path, options);
  }
  const all = rows.slice(0, rowCount);
  const whole = lazyRelation(schema, rowCount, (name) => all.column(name));
  return isParquet && isPlainParquet(whole, options)
    ? writeParquet({ schema, rowCount, parts: [whole] }, path, options)
    : writeQuery(database, exposeRelation(database, whole), path, options);
}
