import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Database, QueryWatch } from '../database/database.js';
import type { CheckedOutput } from './check-output.js';
import type { CopyStatement } from './copy-statement.js';

/** A query on its way to an output. */
export interface CopyJob {
  readonly database: Database;
  readonly copy: CopyStatement;
  readonly output: CheckedOutput;
  readonly path: string;
  readonly running: QueryWatch;
}

/**
 * Writes one file for each partition into a new folder, with its rows in the result's order.
 * `emptyFile` is where to put such a file without rows as well.
 */
export async function writePartitions(
  { database, copy, running }: CopyJob,
  root: string,
  emptyFile?: string,
): Promise<{ rowCount: number; folders: string[] }> {
  const table = database.newName('partitions');
  try {
    const [[count]] = await database.rows(copy.sortedSql(table), running);
    const ranges = await database.rows(
      `SELECT folder, min(rowid), max(rowid) FROM ${table} GROUP BY folder ORDER BY folder`,
    );
    await mkdir(root);
    if (emptyFile) await database.run(copy.partitionSql(table, [0, -1], emptyFile));
    for (const [folder, first, last] of ranges) {
      const place = join(root, String(folder));
      await mkdir(dirname(place), { recursive: true });
      // This fails where the disk takes two values for one, as `a` and `A`.
      await mkdir(place);
      const sql = copy.partitionSql(
        table,
        [Number(first), Number(last)],
        join(place, copy.partName),
      );
      await database.rows(sql, { signal: running.signal });
    }
    return { rowCount: Number(count), folders: ranges.map(([folder]) => String(folder)) };
  } finally {
    await Promise.allSettled([database.run(`DROP TABLE IF EXISTS ${table}`)]);
  }
}
