import { open, type FileHandle } from 'node:fs/promises';
import { FeatureloomError, quote } from '@featureloom/core/internal';
import type { Database } from '../database/database.js';
import { sqlIsOneOf, sqlPaths } from '../database/sql-text.js';
import { showPath } from '../files/file-error.js';
import { PAGE_START_BYTES, arePagesWhole, hasChecksum } from '../parquet/checksums.js';

/** One column of one row group. */
type Chunk = [path: string, column: string, start: number, length: number];

/** DuckDB puts this between the names on the way to a nested column's part. */
const NAME_SEPARATOR = ', ';
const FIRST_PAGE = 'PAR1'.length;

/** Refuses columns that DuckDB would read wrongly because they are damaged. */
export async function checkChunks(
  database: Database,
  paths: readonly string[],
  names: readonly string[],
): Promise<void> {
  const marked: string[] = [];
  for (const path of names.length > 0 ? paths : []) if (await hasChecksums(path)) marked.push(path);
  if (marked.length === 0) return;
  const column = `split_part(path_in_schema, '${NAME_SEPARATOR}', 1)`;
  const wanted = names.map((name) => name.split(NAME_SEPARATOR)[0]);
  const start = 'least(nullif(dictionary_page_offset, 0), nullif(data_page_offset, 0))';
  const chunks = (await database.rows(
    `SELECT file_name, ${column}, ${start}::DOUBLE, total_compressed_size::DOUBLE
     FROM parquet_metadata(${sqlPaths(marked)}) WHERE num_values > 0 AND ${sqlIsOneOf(column, wanted)}`,
  )) as Chunk[];
  const byPath = new Map<string, Chunk[]>();
  for (const chunk of chunks) {
    const [path] = chunk;
    if (!byPath.get(path)?.push(chunk)) byPath.set(path, [chunk]);
  }
  for (const [path, own] of byPath) await checkPages(path, own);
}

/** A writer gives them to all pages or to none. Listing a wide file's chunks would take longer. */
async function hasChecksums(path: string): Promise<boolean> {
  const file = await open(path);
  return hasChecksum(await bytesAt(file, FIRST_PAGE, PAGE_START_BYTES).finally(() => file.close()));
}

async function checkPages(path: string, chunks: readonly Chunk[]): Promise<void> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    for (const [, column, start, length] of chunks) {
      const isInside = start > 0 && length >= 0 && start + length <= size;
      if (!isInside || !arePagesWhole(await bytesAt(file, start, length)))
        throw damageError(path, column);
    }
  } finally {
    await file.close();
  }
}

async function bytesAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

function damageError(path: string, column: string): FeatureloomError {
  const problem = `Cannot read ${showPath(path)}: column ${quote(column)} is damaged, as its checksum shows`;
  return new FeatureloomError('FILE_ERROR', problem, { fix: 'Copy or export the file again.' });
}
