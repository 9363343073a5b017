import { FeatureloomError, quote } from '@featureloom/core/internal';
import type { Database } from '../database/database.js';
import { sqlPaths } from '../database/sql-text.js';
import { showPath } from '../files/file-error.js';
import { NO_FAULT } from './scan.js';
import type { RawColumn, Scan, ScanContext } from './scan.js';

interface Element {
  readonly name: string;
  readonly isInt96: boolean;
}

export async function openParquet(paths: readonly string[], context: ScanContext): Promise<Scan> {
  const database = await context.database();
  const list = sqlPaths(paths);
  // Without a union by name, later files would be cast to the first one's types, and rounded.
  const table = `read_parquet(${list}, hive_partitioning = false, union_by_name = ${paths.length > 1})`;
  const described = (await database.rows(`DESCRIBE FROM ${table}`)) as string[][];
  const elements = await firstFileColumns(database, paths[0]);
  const columns = described.map(([given, sqlType], index): RawColumn => {
    // DuckDB renames a column that differs from another by letter case alone.
    const { name = given, isInt96 = false } = elements[index] ?? {};
    // INT96 is Spark's and Hive's instant, although it is not marked as UTC.
    const isInstant = isInt96 && sqlType === 'TIMESTAMP';
    return {
      name,
      cells: 'typed',
      sqlType: isInstant ? 'TIMESTAMP WITH TIME ZONE' : sqlType,
      examples: [],
    };
  });
  checkNames(columns, paths[0]);
  const from = `${table} AS raw(${columns.map((_, index) => `r${index}`).join(', ')})`;
  // A file's own column of either name hides DuckDB's.
  const has = (name: string): boolean =>
    columns.some((column) => column.name.toLowerCase() === name);
  const file = paths.length === 1 ? '0' : 'file_index';
  const position = has('file_row_number') ? 'row_number() OVER ()' : 'file_row_number + 1';
  return {
    paths,
    columns,
    unit: 'row',
    sql: () => Promise.resolve(`SELECT *, ${file} AS file FROM ${from}`),
    locatedSql: () =>
      Promise.resolve(
        `SELECT *, ${file} AS file, ${position} AS position, ${NO_FAULT} FROM ${from}`,
      ),
    expectedRows: async () => Number((await database.rows(`SELECT count(*) FROM ${table}`))[0][0]),
  };
}

async function firstFileColumns(database: Database, path: string): Promise<Element[]> {
  const [, ...nodes] = (await database.rows(
    `SELECT name, type, coalesce(num_children, 0)::INTEGER FROM parquet_schema(${sqlPaths([path])})`,
  )) as [string, string | null, number][];
  // The nodes come depth first, so those within a nested column follow it.
  const elements: Element[] = [];
  let pending = 0;
  for (const [name, type, childCount] of nodes) {
    if (pending === 0) elements.push({ name, isInt96: type === 'INT96' });
    else pending--;
    pending += childCount;
  }
  return elements;
}

function checkNames(columns: readonly RawColumn[], path: string): void {
  const seen = new Set<string>();
  const repeated = columns.find(({ name }) => seen.size === seen.add(name).size);
  if (!repeated) return;
  throw new FeatureloomError('DUPLICATE_NAME', `Two columns are named ${quote(repeated.name)}`, {
    place: showPath(path),
    fix: 'Write the file again with a name for each.',
  });
}
