import { isNullWord } from '../cells/reading.js';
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
      return {
        name,
        cells: areCodes(examples) ? 'strings' : 'untyped',
        sqlType: 'VARCHAR',
        examples,
      };
    }),
    unit: 'row',
    sql: () => select(''),
    locatedSql: () => select(`, 1 AS position, ${NO_FAULT}`),
  };
}

/**
 * Whether distinct values would be lost as numbers: `1.10` in `1.1`, and `NA` in null, for which
 * folders have a mark of their own. Older versions of DuckDB write `NULL` for it.
 */
function areCodes(values: readonly string[]): boolean {
  const fractions = values.filter((value) => /^-?\d+(\.\d+)?$/.test(value));
  const plain = new Set(fractions.map((value) => value.replace(/(\.\d*[1-9])0+$|\.0+$/, '$1')));
  const isWord = (value: string): boolean => value.toLowerCase() !== 'null' && isNullWord(value);
  return plain.size < fractions.length || values.some(isWord);
}
