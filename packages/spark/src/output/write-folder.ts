import { randomBytes } from 'node:crypto';
import { FeatureloomError, printWarning } from '@featureloom/core/internal';
import { hasCondition } from '../connect/failures.js';
import { filtered, sqlRelation, type RelationMessage } from '../connect/messages.js';
import type { SparkJobOptions, ConnectSession } from '../connect/session.js';
import { literalPath, parquetSql, showPath } from '../names.js';
import { ClusterFolder } from '../tables/cluster-folder.js';
import { holdsOutput, listFiles } from './folders.js';
import type { ClusterWrite, Layout } from './cluster-write.js';

/** Rows, and how they are to be stored. */
interface Content extends Layout {
  readonly input: RelationMessage;
}

/**
 * Writes a folder of Parquet and gives its number of rows. Spark deletes a folder before it computes
 * what replaces it, and cannot rename one. So an earlier output is touched only when the new one, and
 * a copy of the earlier one, are complete in a folder beside it.
 */
export async function writeFolder(
  session: ConnectSession,
  { sql, ...layout }: ClusterWrite,
  destination: string,
  job: SparkJobOptions,
): Promise<number> {
  const path = destination.replace(/\/+$/, '');
  const staging = path.replace(/[^/]+$/, '_$&.staging');
  const content = { ...layout, input: sqlRelation(sql) };
  const rowCount = (await holdsOutput(session, path, job))
    ? await replace(session, content, path, staging, job)
    : await save(session, content, path, job);
  await clear(session, staging, job);
  return rowCount;
}

async function replace(
  session: ConnectSession,
  content: Content,
  path: string,
  staging: string,
  job: SparkJobOptions,
): Promise<number> {
  // The copy that a failed run has left may be the only one, so each run makes its own.
  const [fresh, kept] = ['new', `earlier-${randomBytes(4).toString('hex')}`].map(
    (name) => `${staging}/${name}`,
  );
  const rowCount = await save(session, content, fresh, job);
  const earlier = await copyEarlier(session, path, kept, job);
  const copyHere = (layout: Layout, from: string, task: string): Promise<number> =>
    save(session, { ...layout, input: rowsAt(from) }, path, { onProgress: job.onProgress, task });
  await session.finishing(async () => {
    try {
      await copyHere(content, fresh, 'Replacing the earlier output');
    } catch (error) {
      const fix = await copyHere(earlier, kept, 'Restoring the earlier output').then(
        () => 'The earlier output was put back.',
        () => `That folder may be incomplete. The earlier output is in ${showPath(kept)}.`,
      );
      const place = `the last step of replacing ${showPath(path)}`;
      throw failedStep(error, place, `${fix} The whole new output is in ${showPath(fresh)}.`);
    }
  });
  return rowCount;
}

/** Copies the output at `path`, and gives its layout. */
async function copyEarlier(
  session: ConnectSession,
  path: string,
  copy: string,
  job: SparkJobOptions,
): Promise<Layout> {
  try {
    const folder = await ClusterFolder.list(session, literalPath(path), job.signal);
    folder.checkLayout();
    const layout = { format: 'parquet', partitionBy: folder.partitionColumns, options: {} };
    const content = { ...layout, input: { read: { files: folder.parquet() } } };
    await save(session, content, copy, { ...job, task: 'Copying the earlier output' });
    return layout;
  } catch (error) {
    const fix = 'It is as it was. If it is damaged, delete it and run again.';
    throw failedStep(error, `the copy of the earlier output ${showPath(path)}`, fix);
  }
}

function failedStep(error: unknown, place: string, fix: string): unknown {
  if (!(error instanceof FeatureloomError)) return error;
  return new FeatureloomError('ENGINE_ERROR', error.problem, { place, fix, cause: error.cause });
}

function rowsAt(path: string): RelationMessage {
  return sqlRelation(`SELECT * FROM ${parquetSql(literalPath(path))}`);
}

/** Empties the staging folder, also of what failed runs have left. The output is whole either way. */
async function clear(
  session: ConnectSession,
  staging: string,
  { signal, onWarning = printWarning }: SparkJobOptions,
): Promise<void> {
  try {
    const files = await listFiles(session, `${literalPath(staging)}/*`, signal);
    if (files.length > 0) await session.emptyFolder(staging);
  } catch {
    const message = `The working copies in ${showPath(staging)} could not be removed.`;
    onWarning({ code: 'TABLE_LEFT', message });
  }
}

async function save(
  session: ConnectSession,
  content: Content,
  path: string,
  job: SparkJobOptions,
): Promise<number> {
  await session.command({ write: { ...content, path, mode: 'overwrite' } }, job);
  try {
    const count = `SELECT count(*) FROM ${parquetSql(literalPath(path))}`;
    return Number((await session.rows(count, { signal: job.signal }))[0][0]);
  } catch (error) {
    const { input, partitionBy } = content;
    if (partitionBy.length === 0 || !hasCondition(error, 'UNABLE_TO_INFER_SCHEMA')) throw error;
    // No rows make no partitions. One empty file still tells readers the columns.
    return save(
      session,
      { ...content, input: filtered(input, 'false'), partitionBy: [] },
      path,
      job,
    );
  }
}
