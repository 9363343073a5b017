import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { resolve } from 'node:path';
import { openDatabase, sqlText } from './database.js';

/** A path in the folder that keeps the generated tables from one run to the next. */
export function benchPath(name: string): string {
  const folder = resolve('out', 'bench');
  mkdirSync(folder, { recursive: true });
  return resolve(folder, name);
}

/** The file that holds a query's rows, which is written unless it is there. */
export async function fileOf(query: string, format = 'parquet'): Promise<string> {
  const digest = createHash('sha256').update(query).digest('hex').slice(0, 12);
  const path = benchPath(`${digest}.${format}`);
  if (existsSync(path)) return path;
  const connection = await openDatabase();
  await connection.run('SET preserve_insertion_order = true');
  await connection.run(`COPY (${query}) TO ${sqlText(`${path}.part`)} (FORMAT ${format})`);
  connection.closeSync();
  renameSync(`${path}.part`, path);
  return path;
}

export async function filesOf(
  queries: Readonly<Record<string, string>>,
  format?: string,
): Promise<Record<string, string>> {
  const files: Record<string, string> = {};
  for (const [name, query] of Object.entries(queries)) files[name] = await fileOf(query, format);
  return files;
}
