import { sqlText } from '../database/sql-text.js';
import type { DataFile } from '../files/list-files.js';
import { NO_FAULT, type Scan } from './scan.js';

/** The values in folder names, as a table with a row for each file, so that they are typed as cells are. */
export function partitionScan(files: readonly DataFile[], names: readonly string[]): Scan {
  const valuesOf = (name: string): (string | null)[] =>
    files.map(({ partition }) => partition.get(name) ?? null);
  const select = (extras: string): Promise<string> => {
    const cells = names.map((name, index) => {
      const list = valuesOf(name).map((value) => (value === null ? 'NULL' : sqlText(value)));
      return `unnest([${list.join(', ')}]::VARCHAR[]) AS r${index}`;
    });
    return Promise.resolve(
      `SELECT ${cells.join(', ')}, unnest(range(${files.length})) AS file${extras}`,
    );
  };
  return {
    paths: files.map(({ path }) => path),
    columns: names.map((name) => {
      const examples = [...new Set(valuesOf(name))].filter((value) => value !== null);
      return { name, cells: 'untyped', sqlType: 'VARCHAR', examples };
    }),
    unit: 'row',
    sql: () => select(''),
    locatedSql: () => select(`, 1 AS position, ${NO_FAULT}`),
  };
}
