import {
  FeatureloomError,
  foldName,
  isNumeric,
  isTemporal,
  namesOf,
  quote,
} from '@featureloom/core/internal';
import type { ColumnType, Field, ScalarType } from '@featureloom/core/internal';
import { sparkDialect } from '@featureloom/sql/internal';
import { sqlRelation } from '../connect/messages.js';
import type { ConnectSession } from '../connect/session.js';
import { showPath } from '../names.js';
import type { SparkTable } from '../options.js';
import { declaredTypes, openClusterFiles, tableOf } from './cluster-table.js';
import { withType, type ClusterColumn } from './column-types.js';
import type { OpenTable } from './open-table.js';

/** One of the listed paths, with its columns by their folded names. */
interface Part {
  readonly path: string;
  readonly from: string;
  readonly order: readonly string[];
  readonly columns: ReadonlyMap<string, ClusterColumn>;
}

/** Parquet at one URL, or at several whose rows are appended and whose columns match by name. */
export async function openClusterPaths(
  session: ConnectSession,
  { path: paths, ...options }: Extract<SparkTable, { kind: 'file' }>,
  signal?: AbortSignal,
): Promise<OpenTable> {
  if (typeof paths === 'string')
    return openClusterFiles(session, { ...options, path: paths }, signal);
  const parts: Part[] = [];
  for (const path of paths) {
    const table = await openClusterFiles(session, { ...options, types: undefined, path }, signal);
    parts.push(await partOf(path, table));
  }
  await checkDistinctFiles(session, parts, signal);
  const fields = fieldsOf(parts, options.types);
  const selects = parts.map((part, position) => {
    // Each path has columns of its own to order by, since their types may differ.
    const order = parts.flatMap((other) =>
      other.order.map((cell) => (other === part ? cell : 'NULL')),
    );
    const cells = [...fields.map((field) => cellOf(part, field)), position, ...order];
    return `SELECT ${cells.map((cell, index) => `${cell} AS c${index}`).join(', ')} FROM ${part.from}`;
  });
  const order = ['position', ...parts.flatMap((part) => part.order)].map(
    (_, offset) => `c${fields.length + offset}`,
  );
  const columns = fields.map((field, index) => ({ ...field, sql: `c${index}` }));
  return tableOf({ from: `(${selects.join(' UNION ALL ')})`, order }, columns);
}

async function partOf(path: string, table: OpenTable): Promise<Part> {
  const { from, columns, order = [] } = await table.source(new Set(namesOf(table.schema)), {});
  const entries = table.schema.map(
    (field) => [foldName(field.name), { ...field, sql: columns!.get(field.name)! }] as const,
  );
  return { path, from, order, columns: new Map(entries) };
}

async function checkDistinctFiles(
  session: ConnectSession,
  parts: readonly Part[],
  signal?: AbortSignal,
): Promise<void> {
  const seen = new Set<string>();
  for (const { from } of parts) {
    for (const file of await session.filesOf(sqlRelation(`SELECT 1 FROM ${from}`), signal)) {
      if (seen.has(file)) {
        const problem = `The rows of ${showPath(file)} would count twice`;
        throw new FeatureloomError('FILE_ERROR', problem, { fix: 'List each file only once.' });
      }
      seen.add(file);
    }
  }
}

function fieldsOf(parts: readonly Part[], types?: Readonly<Record<string, ScalarType>>): Field[] {
  const keys = [...new Set(parts.flatMap(({ columns }) => [...columns.keys()]))];
  const holders = keys.map((key) => parts.filter(({ columns }) => columns.has(key)));
  const firsts = keys.map((key, index) => holders[index][0].columns.get(key)!);
  const declared = declaredTypes(firsts, types);
  return firsts.map(({ name }, index) => ({
    name,
    type: declared.get(name) ?? widestType(name, holders[index]),
  }));
}

function widestType(name: string, parts: readonly Part[]): ColumnType {
  const typeIn = ({ columns }: Part): ColumnType => columns.get(foldName(name))!.type;
  const typed = parts.filter((part) => typeIn(part) !== 'unknown');
  const types = [...new Set(typed.map(typeIn))];
  if (types.length <= 1) return types.at(0) ?? 'unknown';
  if (types.every(isNumeric)) return 'float';
  if (types.every(isTemporal)) return 'timestamp';
  const found = types.map(
    (type) => `${type} in ${showPath(typed.find((part) => typeIn(part) === type)!.path)}`,
  );
  throw new FeatureloomError('TYPE_MISMATCH', `Column ${quote(name)} is ${found.join(' and ')}`, {
    fix: 'Declare it with "types".',
  });
}

function cellOf({ columns }: Part, { name, type }: Field): string {
  const column = columns.get(foldName(name));
  if (!column || column.type === 'unknown') return 'NULL';
  const { sql } = withType(column, type as ScalarType);
  if (column.type !== 'integer' || type !== 'float') return sql;
  // Ids beyond 2^53 would fall together as floats.
  const refusal = sparkDialect.text(
    `Column ${quote(name)} has floats, and an integer too large for one. Declare it with "types".`,
  );
  return `CASE WHEN abs(${sql}) > ${Number.MAX_SAFE_INTEGER} THEN raise_error(${refusal}) ELSE ${sql} END`;
}
