import { randomBytes } from 'node:crypto';
import { FeatureloomError, printWarning, quote } from '@featureloom/core/internal';
import { hasCondition } from '../connect/failures.js';
import { sqlRelation } from '../connect/messages.js';
import { TIDYING, type SparkJobOptions, type ConnectSession } from '../connect/session.js';
import { partsOfName, tableSql } from '../names.js';
import type { ClusterWrite } from './cluster-write.js';

/** Writes a catalog table under another name, swaps it in, and gives its number of rows. */
export async function writeCatalogTable(
  session: ConnectSession,
  { sql, format, partitionBy, options }: ClusterWrite,
  name: string,
  job: SparkJobOptions,
): Promise<number> {
  const parts = partsOfName(name);
  const exists = await isReplaceable(session, name, job);
  const suffix = randomBytes(4).toString('hex');
  const [fresh, old] = ['new', 'old'].map((role) =>
    tableSql(parts.with(-1, `${parts.at(-1)}_${role}_${suffix}`)),
  );
  const table = { name: fresh, method: 'saveAsTable' } as const;
  try {
    const input = sqlRelation(sql);
    await session.command(
      { write: { input, format, table, mode: 'create', partitionBy, options } },
      job,
    );
    const [[rowCount]] = await session.rows(`SELECT count(*) FROM ${fresh}`, {
      signal: job.signal,
    });
    await session.finishing(() => swap(session, tableSql(parts), fresh, exists && old, job));
    return Number(rowCount);
  } catch (error) {
    await Promise.allSettled([session.run(`DROP TABLE IF EXISTS ${fresh}`, TIDYING)]);
    if (!hasCondition(error, 'SCHEMA_NOT_FOUND')) throw error;
    const problem = `Spark's catalog has no database for the table ${quote(name)}`;
    throw new FeatureloomError('UNKNOWN_TABLE', problem, { fix: 'Create the database first.' });
  }
}

async function swap(
  session: ConnectSession,
  target: string,
  fresh: string,
  old: string | false,
  { onWarning = printWarning }: SparkJobOptions,
): Promise<void> {
  const rename = (from: string, to: string): Promise<void> => renameTable(session, from, to);
  if (!old) return rename(fresh, target);
  await rename(target, old);
  try {
    await rename(fresh, target);
  } catch (error) {
    await rename(old, target).catch(() => {
      throw new FeatureloomError('ENGINE_ERROR', `Spark failed while replacing ${target}`, {
        fix: `The earlier table is kept as ${old}.`,
        cause: error,
      });
    });
    throw error;
  }
  await session.run(`DROP TABLE ${old}`).catch(() => {
    onWarning({ code: 'TABLE_LEFT', message: `The earlier table could not be dropped: ${old}.` });
  });
}

/**
 * Some catalogs move a table's files and leave its partitions pointing at the old place. The table
 * would read as empty, and dropping it would delete whatever has moved there since.
 */
async function renameTable(session: ConnectSession, from: string, to: string): Promise<void> {
  const rows = await session.rows(`DESCRIBE TABLE EXTENDED ${from}`);
  const has = (key: string): boolean => rows.some(([name]) => name === key);
  await session.run(`ALTER TABLE ${from} RENAME TO ${to}`);
  if (has('# Partition Information') && has('Partition Provider')) {
    await session.run(`REPAIR TABLE ${to} SYNC PARTITIONS`);
  }
}

/** Whether the table exists. One that would lose more than its rows in a swap is refused. */
export async function isReplaceable(
  session: ConnectSession,
  name: string,
  job: SparkJobOptions,
): Promise<boolean> {
  const describe = `DESCRIBE TABLE EXTENDED ${tableSql(partsOfName(name))}`;
  const rows = await session.rows(describe, { signal: job.signal }).catch((error: unknown) => {
    if (hasCondition(error, 'TABLE_OR_VIEW_NOT_FOUND', 'SCHEMA_NOT_FOUND')) return undefined;
    throw error;
  });
  if (!rows) return false;
  const details = new Map(rows.map(([key, value]) => [key, String(value).toLowerCase()]));
  const [type, provider] = [details.get('Type'), details.get('Provider')];
  if (type === 'managed' && ['parquet', 'csv', 'hive'].includes(provider!)) return true;
  const what = type === 'view' ? 'a view' : `a table of another kind (${type}, ${provider})`;
  throw new FeatureloomError('INVALID_OPTION', `The output ${quote(name)} is ${what}`, {
    fix: 'Only a managed Parquet, CSV or Hive table is replaced. Choose another name, or drop it.',
  });
}
