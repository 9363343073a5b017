import {
  FeatureloomError,
  SCALAR_TYPES,
  checkChoice,
  findField,
  foldName,
  quote,
  suggest,
  within,
} from '@featureloom/core/internal';
import type { ScalarType } from '@featureloom/core/internal';
import { sparkDialect, type SqlSource } from '@featureloom/sql/internal';
import { hasCondition } from '../connect/failures.js';
import { filtered, projected, sqlRelation, type Files } from '../connect/messages.js';
import type { ConnectSession } from '../connect/session.js';
import { partsOfName, showPath, tableSql, viewName } from '../names.js';
import type { SparkTable } from '../options.js';
import { filesInPartitions } from './chosen-partitions.js';
import { ClusterFolder, type ClusterFile } from './cluster-folder.js';
import { storedColumn, withType, type ClusterColumn } from './column-types.js';
import { naturalOrder } from './file-order.js';
import { checkOutsideLoggedTables } from './logged-tables.js';
import type { OpenTable } from './open-table.js';
import { partitionTypes } from './partition-types.js';
import { settleWholeDecimals } from './whole-decimals.js';

type FileSource = Extract<SparkTable, { kind: 'file' }> & { readonly path: string };

/** `columns` and `uses` are hints for reading text. Spark reads only the columns used. */
const CLUSTER_OPTIONS = ['kind', 'path', 'format', 'types', 'partitions', 'columns', 'uses'];
const OTHER_FORMAT = /\.(csv|tsv|txt|dat|json|jsonl|xlsx|arrow|feather|orc|avro)(\.gz)?$/i;

export async function openCatalogTable(
  session: ConnectSession,
  { name, types }: Extract<SparkTable, { kind: 'catalog' }>,
  signal?: AbortSignal,
): Promise<OpenTable> {
  const parts = partsOfName(name);
  const from = tableSql(parts);
  try {
    const fields = await session.describe(sqlRelation(`SELECT * FROM ${from}`), signal);
    const stored = fields.map(storedColumn);
    const declared = declaredTypes(stored, types);
    const columns = stored.map((column) => withType(column, declared.get(column.name)));
    return tableOf({ from }, await settleWholeDecimals(session, from, columns, signal));
  } catch (error) {
    if (!hasCondition(error, 'TABLE_OR_VIEW_NOT_FOUND', 'SCHEMA_NOT_FOUND')) throw error;
    throw new FeatureloomError('UNKNOWN_TABLE', `Spark's catalog has no table ${quote(name)}`, {
      fix: await suggestTable(session, parts),
    });
  }
}

export async function openClusterFiles(
  session: ConnectSession,
  source: FileSource,
  signal?: AbortSignal,
): Promise<OpenTable> {
  checkClusterOptions(source);
  const folder = await ClusterFolder.list(session, source.path, signal);
  await checkOutsideLoggedTables(session, folder, signal);
  folder.checkLayout();
  const folderTypes = partitionTypes(folder.files.map(({ partition }) => partition));
  const keys = folder.partitionColumns.map((name) => {
    const declared = Object.entries(source.types ?? {}).find(([key]) => isSameName(key, name));
    const text = storedColumn({ name, type: { string: {} } });
    return withType(text, declared ? checkType(...declared) : folderTypes.get(name));
  });
  const chosen = await filesInPartitions(
    session,
    folder.files,
    keys,
    source.partitions ?? {},
    signal,
  );
  const { from, stored } = await viewOfFiles(session, folder, chosen, signal);
  const declared = declaredTypes(stored, source.types);
  const columns = stored.map(
    (column) =>
      keys.find(({ name }) => isSameName(name, column.name)) ??
      withType(column, declared.get(column.name)),
  );
  const order = await naturalOrder(session, chosen, signal);
  return tableOf({ from, order }, await settleWholeDecimals(session, from, columns, signal));
}

/** Through a view, every query reads the files that were checked, and none lists them again. */
async function viewOfFiles(
  session: ConnectSession,
  folder: ClusterFolder,
  chosen: readonly ClusterFile[],
  signal: AbortSignal | undefined,
): Promise<{ from: string; stored: ClusterColumn[] }> {
  // Where no partition is left, one file tells the columns.
  const files = chosen.length > 0 ? chosen : folder.files.slice(0, 1);
  const parquet = folder.parquet(await folder.patternsFor(session, files, signal));
  const from = viewName();
  const create = (own: Files): Promise<void> => {
    const rows = projected({ read: { files: own } }, ['*', '_metadata']);
    return session.createView(from, filtered(rows, String(chosen.length > 0)), { signal });
  };
  await create(parquet)
    .catch(async (error: unknown) => {
      if (!hasCondition(error, 'CANNOT_READ_FILE_FOOTER', 'FAILED_READ_FILE')) throw error;
      // A damaged file stops the queries that read it, but not those whose windows pass it by.
      const schema = await schemaOfSoundFiles(session, parquet, signal).catch(() => {
        throw error;
      });
      await create({ ...parquet, schema });
    })
    .catch((error: unknown) => {
      throw explainUnreadable(error, folder.path);
    });
  const fields = await session.describe(sqlRelation(`SELECT * FROM ${from}`), signal);
  return { from, stored: fields.filter(({ name }) => name !== '_metadata').map(storedColumn) };
}

async function schemaOfSoundFiles(
  session: ConnectSession,
  parquet: Files,
  signal: AbortSignal | undefined,
): Promise<string> {
  const files = { ...parquet, options: { ...parquet.options, ignoreCorruptFiles: 'true' } };
  const view = viewName();
  await session.createView(view, { read: { files } }, { signal });
  const rows = await session.rows(`DESCRIBE QUERY SELECT * FROM ${view}`, { signal });
  return rows
    .map(([name, type]) => `${sparkDialect.identifier(String(name))} ${String(type)}`)
    .join();
}

function isSameName(left: string, right: string): boolean {
  return foldName(left) === foldName(right);
}

function checkType(name: string, type: unknown): ScalarType {
  return within({ path: ['types', name] }, () => checkChoice('type', type, SCALAR_TYPES));
}

export function declaredTypes(
  columns: readonly ClusterColumn[],
  types: FileSource['types'] = {},
): Map<string, ScalarType> {
  return new Map(
    Object.entries(types).map(([name, type]): [string, ScalarType] => [
      within({ path: ['types', name] }, () => findField(columns, name).name),
      checkType(name, type),
    ]),
  );
}

export function tableOf(stored: SqlSource, columns: readonly ClusterColumn[]): OpenTable {
  const source = { ...stored, columns: new Map(columns.map(({ name, sql }) => [name, sql])) };
  const schema = columns.map(({ name, type }) => ({ name, type }));
  return { schema, source: () => Promise.resolve(source) };
}

function checkClusterOptions(source: FileSource): void {
  const path = showPath(source.path);
  if (source.format ? source.format !== 'parquet' : OTHER_FORMAT.test(source.path)) {
    throw new FeatureloomError('INVALID_OPTION', `${path} is on the cluster, but not Parquet`, {
      fix: 'Make it a catalog table, or give a local path to have it uploaded.',
    });
  }
  for (const [option, value] of Object.entries(source)) {
    if (value === undefined || CLUSTER_OPTIONS.includes(option)) continue;
    const problem = `${quote(option)} has no meaning for Parquet on the cluster (${path})`;
    throw new FeatureloomError('INVALID_OPTION', problem, { path: [option], fix: 'Remove it.' });
  }
}

function explainUnreadable(error: unknown, path: string): unknown {
  if (!hasCondition(error, 'CANNOT_MERGE_SCHEMAS', 'CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE')) {
    return error;
  }
  const { cause } = error as Error;
  const types = /incompatible data types (".*?" and ".*?")/.exec((cause as Error).message)?.[1];
  const problem = `The files of ${showPath(path)} give one column different types${types ? `, ${types}` : ''}`;
  return new FeatureloomError('TYPE_MISMATCH', problem, {
    fix: 'Spark cannot widen them. Write the files with one type, or read them as two tables.',
    cause,
  });
}

async function suggestTable(session: ConnectSession, parts: readonly string[]): Promise<string> {
  const database = parts.slice(0, -1);
  try {
    const rows = await session.rows(`SHOW TABLES${database[0] ? ` IN ${tableSql(database)}` : ''}`);
    const names = rows.filter(([, , isTemporary]) => !isTemporary).map(([, name]) => String(name));
    const qualified = names.map((name) => [...database, name].join('.'));
    return suggest(parts.join('.'), qualified);
  } catch {
    return `Check that the database ${quote(database.join('.') || 'default')} exists.`;
  }
}
