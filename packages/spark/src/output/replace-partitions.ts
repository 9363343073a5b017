// Replaces some partitions of a folder or a table. The result is first written whole to a place of
// its own, and compared with what is there. Spark's dynamic overwrite then commits its partitions.

import { randomBytes } from 'node:crypto';
import { unescape } from 'node:querystring';
import {
  checkSameColumns,
  checkSameLayout,
  noPartitionsWarning,
  printWarning,
  quote,
  unlikeEarlierOutput,
} from '@featureloom/core/internal';
import type { WriteResult } from '@featureloom/core/internal';
import { partitionOf } from '@featureloom/io/internal/files';
import { sqlRelation } from '../connect/messages.js';
import { TIDYING, type ConnectSession, type SparkJobOptions } from '../connect/session.js';
import { literalPath, parquetSql, partsOfName, showPath, tableSql } from '../names.js';
import type { SparkDestination } from '../options.js';
import { partitionTypes } from '../tables/partition-types.js';
import type { ClusterWrite } from './cluster-write.js';
import { holdsOutput, segmentsOf } from './folders.js';
import { isReplaceable, writeCatalogTable } from './write-catalog.js';
import { writeFolder } from './write-folder.js';

/** A folder or a table, as far as the two differ here. */
interface Store {
  readonly shown: string;
  /** What follows `FROM`. */
  readonly from: string;
  exists(): Promise<boolean>;
  writeAll(write: ClusterWrite): Promise<number>;
  layout(): Promise<{ format: string; partitionBy: readonly string[] } | undefined>;
  /** The `column=value` folders that hold rows. */
  partitions(): Promise<string[]>;
  /** Replaces those partitions that another store has. */
  takeFrom(staging: Store, write: ClusterWrite): Promise<void>;
  remove(): Promise<void>;
}

const OVERWRITE_MODE = 'spark.sql.sources.partitionOverwriteMode';

export async function replacePartitions(
  session: ConnectSession,
  write: ClusterWrite,
  destination: SparkDestination,
  job: SparkJobOptions,
): Promise<WriteResult> {
  const [target, staging] = storesOf(session, destination, job);
  const layout = (await target.exists()) ? await target.layout() : undefined;
  if (!layout) return summaryOf(target, await target.writeAll(write), target, job);
  checkSameLayout(target.shown, layout, write);
  try {
    const written = await summaryOf(staging, await staging.writeAll(write), target, job);
    if (written.rowCount === 0) return written;
    checkSameColumns(
      target.shown,
      await columnsOf(session, target),
      await columnsOf(session, staging),
    );
    checkSameSpelling(target, await target.partitions(), written.partitions);
    await session.finishing(() => target.takeFrom(staging, write));
    return written;
  } finally {
    await Promise.allSettled([staging.remove()]);
  }
}

function storesOf(
  session: ConnectSession,
  destination: SparkDestination,
  job: SparkJobOptions,
): Store[] {
  const suffix = randomBytes(4).toString('hex');
  if (destination.kind === 'file') {
    const path = destination.path.replace(/\/+$/, '');
    return [path, path.replace(/[^/]+$/, `_$&.${suffix}`)].map((own) =>
      folderStore(session, own, job),
    );
  }
  const parts = partsOfName(destination.name);
  const staging = tableSql(parts.with(-1, `${parts.at(-1)}_part_${suffix}`));
  return [destination.name, staging].map((name) => tableStore(session, name, job));
}

async function summaryOf(
  store: Store,
  rowCount: number,
  target: Store,
  { onWarning = printWarning }: SparkJobOptions,
): Promise<Required<WriteResult>> {
  if (rowCount === 0) onWarning(noPartitionsWarning(target.shown));
  return { rowCount, partitions: rowCount === 0 ? [] : (await store.partitions()).sort() };
}

async function columnsOf(
  session: ConnectSession,
  { from }: Store,
): Promise<{ name: string; type: string }[]> {
  const rows = await session.rows(`DESCRIBE QUERY SELECT * FROM ${from}`);
  return rows.map(([name, type]) => ({ name: String(name), type: String(type) }));
}

/** A day that has become a time, or 1 that has become 1.0, would get a second folder. */
function checkSameSpelling(
  target: Store,
  earlier: readonly string[],
  written: readonly string[],
): void {
  if (earlier.length === 0) return;
  const [had, has] = [earlier, written].map((folders) =>
    partitionTypes(folders.map((folder) => partitionOf(`${folder}/`))),
  );
  for (const [name, type] of had) {
    const change = [type, has.get(name)].sort().join(' and ');
    if (!['date and timestamp', 'float and integer'].includes(change)) continue;
    throw unlikeEarlierOutput(
      target.shown,
      `${quote(name)} as ${type}, and this run writes it as ${has.get(name)}`,
    );
  }
}

function folderStore(session: ConnectSession, path: string, job: SparkJobOptions): Store {
  const from = parquetSql(literalPath(path));
  const partitions = async (): Promise<string[]> => {
    const files = await session.filesOf(sqlRelation(`SELECT * FROM ${from}`), job.signal);
    const folders = files.map((file) =>
      segmentsOf(file).slice(segmentsOf(path).length, -1).map(unescape).join('/'),
    );
    return [...new Set(folders)];
  };
  return {
    shown: showPath(path),
    from,
    partitions,
    exists: () => holdsOutput(session, path, job),
    writeAll: (write) => writeFolder(session, write, path, job),
    async layout() {
      const [first = ''] = await partitions();
      const partitionBy =
        first === '' ? [] : first.split('/').map((folder) => unescape(folder.split('=')[0]));
      // A result without rows has left one empty file, which is no partition to keep.
      const isEmpty =
        first === '' && (await session.rows(`SELECT 1 FROM ${from} LIMIT 1`)).length === 0;
      return isEmpty ? undefined : { format: 'parquet', partitionBy };
    },
    async takeFrom(staging, { format, partitionBy, options: own }) {
      const input = sqlRelation(`SELECT * FROM ${staging.from}`);
      const options = { ...own, partitionOverwriteMode: 'dynamic' };
      await session.command({
        write: { input, format, path, mode: 'overwrite', partitionBy, options },
      });
    },
    remove: () => session.emptyFolder(path),
  };
}

function tableStore(session: ConnectSession, name: string, job: SparkJobOptions): Store {
  const from = tableSql(partsOfName(name));
  return {
    shown: quote(name),
    from,
    exists: () => isReplaceable(session, name, job),
    writeAll: (write) => writeCatalogTable(session, write, name, job),
    partitions: async () =>
      (await session.rows(`SHOW PARTITIONS ${from}`)).map(([folder]) => String(folder)),
    async layout() {
      const [[text]] = await session.rows(`DESCRIBE TABLE EXTENDED ${from} AS JSON`);
      const table = JSON.parse(String(text)) as { provider: string; partition_columns?: string[] };
      return { format: table.provider.toLowerCase(), partitionBy: table.partition_columns ?? [] };
    },
    takeFrom: (staging) =>
      runDynamically(session, `INSERT OVERWRITE TABLE ${from} SELECT * FROM ${staging.from}`),
    remove: () => session.run(`DROP TABLE IF EXISTS ${from}`, TIDYING),
  };
}

const lastInserts = new WeakMap<ConnectSession, Promise<unknown>>();

/** The mode is the whole session's. Inserts take turns, since a static one would empty the table. */
function runDynamically(session: ConnectSession, statement: string): Promise<void> {
  const insert = async (): Promise<void> => {
    await session.configure({ [OVERWRITE_MODE]: 'dynamic' });
    await session.run(statement).finally(() => session.configure({ [OVERWRITE_MODE]: 'static' }));
  };
  const turn = Promise.allSettled([lastInserts.get(session)]).then(insert);
  lastInserts.set(session, turn);
  return turn;
}
