import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { printWarning, type WriteResult } from '@featureloom/core/internal';
import type { Database, QueryWatch } from '../database/database.js';
import { fetchRelation } from '../database/on-demand.js';
import type { SqlRelation } from '../database/sql-text.js';
import { showPath } from '../files/file-error.js';
import type { WriteOptions, WriteSummary } from '../options.js';
import { checkOutput } from './check-output.js';
import { explainUnfitPartition } from './check-partitions.js';
import { CopyStatement } from './copy-statement.js';
import { replacePartitions } from './replace-partitions.js';
import { writeAtomically } from './write-atomically.js';
import { writePartitions, type CopyJob } from './write-partitions.js';

/** Runs a query once, into a file, a folder or some partitions, each whole or not at all. */
export async function writeQuery(
  database: Database,
  relation: SqlRelation,
  path: string,
  options: WriteOptions = {},
  onFraction?: QueryWatch['onFraction'],
): Promise<WriteSummary> {
  const output = await checkOutput(path, options);
  const running = { signal: options.signal, onFraction };
  if (output.format === 'arrow') {
    const { writeArrow } = await import('./write-arrow.js');
    return writeArrow(await fetchRelation(database, relation, running), path);
  }
  const isGuarded = output.format === 'csv' && options.guardFormulas !== false;
  const sequence = isGuarded ? database.newName('guarded') : undefined;
  const copy = new CopyStatement(relation, output, options, sequence);
  if (sequence) await database.run(`CREATE SEQUENCE ${sequence}`);
  const job = { database, copy, output, path, running };
  const writing =
    options.replace === 'partitions' ? replacePartitions(job, options.onWarning) : replaceAll(job);
  const written = await writing.catch((error: unknown) => {
    throw explainUnfitPartition(error, copy.partitionFields);
  });
  const [[next]] = sequence ? await database.rows(`SELECT nextval('${sequence}')`) : [[1]];
  const guardedCells = Number(next) - 1 + copy.guardedNameCount;
  if (guardedCells > 0) warnOfGuard(path, guardedCells, options);
  return { ...written, guardedCells };
}

function replaceAll(job: CopyJob): Promise<WriteResult> {
  const { database, copy, output, path, running } = job;
  // DuckDB's own partitioning is quicker, but writes no JSON.
  const isOurs = output.isPartitioned && output.format.startsWith('json');
  return writeAtomically(path, async (temporaryPath) => {
    const rowCount = isOurs
      ? (await writePartitions(job, temporaryPath)).rowCount
      : Number((await database.rows(copy.sql(temporaryPath), running))[0][0]);
    if (output.isPartitioned) await finishFolder(database, copy, temporaryPath, rowCount === 0);
    return { rowCount };
  });
}

async function finishFolder(
  database: Database,
  copy: CopyStatement,
  folder: string,
  isEmpty: boolean,
): Promise<void> {
  await mkdir(folder, { recursive: true });
  // Without rows there are no partitions, and one empty file keeps the columns.
  if (isEmpty) await database.run(copy.emptySql(join(folder, copy.partName)));
  await writeFile(join(folder, '_SUCCESS'), '');
}

function warnOfGuard(
  path: string,
  count: number,
  { onWarning = printWarning }: WriteOptions,
): void {
  const cells = count === 1 ? '1 cell' : `${count.toLocaleString('en-US')} cells`;
  const message = `Put ' before ${cells} of ${showPath(path)} that a spreadsheet would run as a formula. Set "guardFormulas" to false to write such text as it is.`;
  onWarning({ code: 'FORMULAS_GUARDED', message });
}
