import {
  FeatureloomError,
  SCALAR_TYPES,
  checkChoice,
  findField,
  quote,
  suggest,
  within,
} from '@featureloom/core/internal';
import type { Constant, ScalarType } from '@featureloom/core/internal';
import { sparkDialect, type SqlSource } from '@featureloom/sql/internal';
import { hasCondition } from '../connect/failures.js';
import { sqlRelation } from '../connect/messages.js';
import type { ConnectSession } from '../connect/session.js';
import { parquetSource, partsOfName, showPath, tableSql } from '../names.js';
import type { SparkTable } from '../options.js';
import { storedColumn, withType, type ClusterColumn } from './column-types.js';
import type { OpenTable } from './open-table.js';
import { partitionTypes } from './partition-types.js';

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
    return tableOf({ from }, columns);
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
  const stored = parquetSource(source.path);
  const query = sqlRelation(`SELECT * FROM ${stored.from}`);
  const fields = await session.describe(query, signal).catch((error: unknown) => {
    throw explainUnreadable(error, source.path);
  });
  const folderTypes = partitionTypes(await session.filesOf(query, signal));
  const declared = declaredTypes(fields.map(storedColumn), source.types);
  const columns = fields.map(storedColumn).map((column) => {
    const inferred = column.type === 'string' ? folderTypes.get(column.name) : undefined;
    return withType(column, declared.get(column.name) ?? inferred);
  });
  const partitionColumns = columns.filter(({ name }) => folderTypes.has(name));
  return tableOf(pruned(stored, source.partitions ?? {}, partitionColumns), columns);
}

export function declaredTypes(
  columns: readonly ClusterColumn[],
  types: FileSource['types'] = {},
): Map<string, ScalarType> {
  return new Map(
    Object.entries(types).map(([name, type]): [string, ScalarType] =>
      within({ path: ['types', name] }, () => [
        findField(columns, name).name,
        checkChoice('type', type, SCALAR_TYPES),
      ]),
    ),
  );
}

export function tableOf(stored: SqlSource, columns: readonly ClusterColumn[]): OpenTable {
  const source = { ...stored, columns: new Map(columns.map(({ name, sql }) => [name, sql])) };
  const schema = columns.map(({ name, type }) => ({ name, type }));
  return { schema, source: () => Promise.resolve(source) };
}

/** Keeps the chosen partitions. Spark then opens no file of the others. */
function pruned(
  stored: SqlSource,
  partitions: NonNullable<FileSource['partitions']>,
  columns: readonly ClusterColumn[],
): SqlSource {
  const conditions = Object.entries(partitions).flatMap(([name, choice]) => {
    const field = within({ path: ['partitions', name] }, () => findField(columns, name));
    const { sql, type } = field as ClusterColumn;
    const constant = (value: Constant): string => {
      const text = sparkDialect.text(value instanceof Date ? value.toISOString() : String(value));
      if (value === null) return 'NULL';
      return withType({ name, type: 'string', sql: text }, type as ScalarType).sql;
    };
    if (Array.isArray(choice)) {
      const listed = `${sql} IN (${[...(choice as Constant[]), null].map(constant).join(', ')})`;
      return choice.includes(null) ? `(${listed} OR ${sql} IS NULL)` : listed;
    }
    const { from, to } = choice as { from?: Constant; to?: Constant };
    return [
      ...(from === undefined ? [] : [`${sql} >= ${constant(from)}`]),
      ...(to === undefined ? [] : [`${sql} <= ${constant(to)}`]),
    ];
  });
  if (conditions.length === 0) return stored;
  const from = `(SELECT *, _metadata FROM ${stored.from} WHERE ${conditions.join(' AND ')})`;
  return { ...stored, from };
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
  if (!hasCondition(error, 'PATH_NOT_FOUND', 'UNABLE_TO_INFER_SCHEMA')) return error;
  return new FeatureloomError('FILE_ERROR', `Spark finds no Parquet at ${showPath(path)}`, {
    fix: 'A URL is read by the cluster. For a file on this machine, give a plain path.',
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
