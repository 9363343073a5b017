import { FeatureloomError } from '@featureloom/core/internal';
import { hasCondition } from '../connect/failures.js';
import { sqlRelation } from '../connect/messages.js';
import type { SparkJobOptions, ConnectSession } from '../connect/session.js';
import { literalPath, parquetSql, showPath } from '../names.js';
import { holdsOutput } from './folders.js';
import type { ClusterWrite } from './cluster-write.js';

/**
 * Writes a folder of Parquet and gives its number of rows. Spark deletes a folder before it computes
 * what replaces it, and cannot rename one. So where there is an earlier output, the new one is first
 * written beside it, and copied over it only when it is complete.
 */
export async function writeFolder(
  session: ConnectSession,
  write: ClusterWrite,
  destination: string,
  options: SparkJobOptions,
): Promise<number> {
  const path = destination.replace(/\/+$/, '');
  if (!(await holdsOutput(session, path, options))) return save(session, write, path, options);

  const staging = path.replace(/[^/]+$/, '_$&.staging');
  const rowCount = await save(session, write, staging, options);
  await session.finishing(async () => {
    const copy = { ...write, sql: `SELECT * FROM ${parquetSql(literalPath(staging))}` };
    const job = { onProgress: options.onProgress, task: 'Replacing the earlier output' };
    await save(session, copy, path, job).catch((error: unknown) => {
      if (!(error instanceof FeatureloomError)) throw error;
      throw new FeatureloomError('ENGINE_ERROR', error.problem, {
        place: `the last step of replacing ${showPath(path)}`,
        fix: `That folder may be incomplete. The whole new output is in ${showPath(staging)}.`,
      });
    });
    await session.emptyFolder(staging);
  });
  return rowCount;
}

async function save(
  session: ConnectSession,
  write: ClusterWrite,
  path: string,
  job: SparkJobOptions,
): Promise<number> {
  const { sql, format, partitionBy, options } = write;
  const input = sqlRelation(sql);
  await session.command(
    { write: { input, format, path, mode: 'overwrite', partitionBy, options } },
    job,
  );
  try {
    const count = `SELECT count(*) FROM ${parquetSql(literalPath(path))}`;
    return Number((await session.rows(count, { signal: job.signal }))[0][0]);
  } catch (error) {
    if (partitionBy.length === 0 || !hasCondition(error, 'UNABLE_TO_INFER_SCHEMA')) throw error;
    // No rows make no partitions. One empty file still tells readers the columns.
    return save(
      session,
      { ...write, sql: `SELECT * FROM (${sql}) LIMIT 0`, partitionBy: [] },
      path,
      job,
    );
  }
}
