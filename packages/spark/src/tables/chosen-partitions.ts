import { findField, within } from '@featureloom/core/internal';
import type { Constant, ScalarType } from '@featureloom/core/internal';
import type { ReadOptions } from '@featureloom/io';
import { sparkDialect } from '@featureloom/sql/internal';
import type { ConnectSession } from '../connect/session.js';
import type { ClusterFile } from './cluster-folder.js';
import { withType, type ClusterColumn } from './column-types.js';

type Partitions = NonNullable<ReadOptions['partitions']>;

/** The files in the chosen partitions. Spark compares the folders' values in the columns' types. */
export async function filesInPartitions(
  session: ConnectSession,
  files: readonly ClusterFile[],
  columns: readonly ClusterColumn[],
  partitions: Partitions,
  signal: AbortSignal | undefined,
): Promise<readonly ClusterFile[]> {
  const conditions = conditionsOf(partitions, columns);
  if (conditions.length === 0) return files;
  const rowOf = ({ partition }: ClusterFile): string => [...partition.values()].map(textOf).join();
  const rows = [...new Set(files.map(rowOf))];
  const values = rows.map((row, index) => `(${row}, ${index})`).join(', ');
  const names = columns.map(({ name }) => sparkDialect.identifier(name)).join(', ');
  const query = `SELECT \`=index\` FROM VALUES ${values} AS folders(${names}, \`=index\`)`;
  const kept = await session.rows(`${query} WHERE ${conditions.join(' AND ')}`, { signal });
  const chosen = new Set(kept.map(([index]) => rows[Number(index)]));
  return files.filter((file) => chosen.has(rowOf(file)));
}

function textOf(value: string | null): string {
  return value === null ? 'CAST(NULL AS STRING)' : sparkDialect.text(value);
}

function conditionsOf(partitions: Partitions, columns: readonly ClusterColumn[]): string[] {
  return Object.entries(partitions).flatMap(([name, choice]) => {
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
}
