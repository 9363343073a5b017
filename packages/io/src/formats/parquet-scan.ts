import { FeatureloomError, quote } from '@featureloom/core/internal';
import { sqlPaths } from '../database/sql-text.js';
import { showPath } from '../files/file-error.js';
import { readElements, refusalOf } from './parquet-elements.js';
import { NO_FAULT, warnOfLacking, type RawColumn, type Scan, type ScanContext } from './scan.js';

export async function openParquet(paths: readonly string[], context: ScanContext): Promise<Scan> {
  const database = await context.database();
  const list = sqlPaths(paths);
  // Without a union by name, later files would be cast to the first one's types, and rounded.
  const table = `read_parquet(${list}, hive_partitioning = false, union_by_name = ${paths.length > 1})`;
  const described = (await database.rows(`DESCRIBE FROM ${table}`)) as string[][];
  const files = await readElements(database, paths);
  // DuckDB renames a column that differs from another by letter case alone.
  const names = described.map(([given], index) => files[0][index]?.name ?? given);
  const places = files.map((own) => {
    const byName = new Map(own.map(({ name }, place) => [name.toLowerCase(), place]));
    return names.map((name, index) =>
      own[index]?.name === name ? index : (byName.get(name.toLowerCase()) ?? -1),
    );
  });
  warnOfLacking(paths, { names, places }, context);
  const columns = described.map(([, sqlType], index): RawColumn => {
    const elements = files.flatMap((own, file) => own[places[file][index]] ?? []);
    const isInstant = sqlType === 'TIMESTAMP' && elements.some(({ time }) => time === 'instant');
    return {
      name: names[index],
      cells: 'typed',
      sqlType: isInstant ? 'TIMESTAMP WITH TIME ZONE' : sqlType,
      examples: [],
      refusal: refusalOf(elements, context.zone),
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

function checkNames(columns: readonly RawColumn[], path: string): void {
  const seen = new Set<string>();
  const repeated = columns.find(({ name }) => seen.size === seen.add(name).size);
  if (!repeated) return;
  throw new FeatureloomError('DUPLICATE_NAME', `Two columns are named ${quote(repeated.name)}`, {
    place: showPath(path),
    fix: 'Write the file again with a name for each.',
  });
}
