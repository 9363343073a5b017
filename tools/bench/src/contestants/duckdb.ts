import type { DuckDBConnection } from '@duckdb/node-api';
import { openDatabase, rowsOf, sqlText } from '../data/database.js';
import type { Contestant, TableFiles } from './contestant.js';

export async function duckdb(
  query: string,
  files: TableFiles,
  dictionaries: readonly string[],
): Promise<Contestant> {
  const connection = await openDatabase();
  for (const [name, path] of Object.entries(files)) {
    await connection.run(`CREATE TABLE ${name} AS FROM ${sqlText(path)}`);
    await makeEnums(connection, name, dictionaries);
  }
  return {
    async run() {
      await connection.run(`CREATE TABLE result AS ${query}`);
    },
    release: () => connection.run('DROP TABLE result'),
    async save(path) {
      await connection.run(`COPY result TO ${sqlText(path)}`);
    },
  };
}

async function makeEnums(
  connection: DuckDBConnection,
  table: string,
  dictionaries: readonly string[],
): Promise<void> {
  const columns = await rowsOf<{ column_name: string }>(connection, `DESCRIBE ${table}`);
  for (const { column_name: column } of columns) {
    if (!dictionaries.includes(column)) continue;
    // Sorted, so that a query can compare the codes in place of the texts.
    const values = `SELECT DISTINCT ${column} FROM ${table} WHERE ${column} IS NOT NULL ORDER BY 1`;
    await connection.run(`CREATE TYPE ${column}_values AS ENUM (${values})`);
    await connection.run(`ALTER TABLE ${table} ALTER ${column} TYPE ${column}_values`);
  }
}
