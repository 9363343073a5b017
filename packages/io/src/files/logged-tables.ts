import { readdir, realpath, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { FeatureloomError } from '@featureloom/core/internal';
import { showPath } from './file-error.js';

/** The folders in which Delta and Hudi note which of a table's files still count. */
export const TABLE_LOGS = ['_delta_log', '.hoodie'];

/** Iceberg keeps a table's files in one folder, and its log in another beside that. */
export const ICEBERG_LAYOUT = { data: 'data', log: 'metadata', ending: '.metadata.json' };

export function loggedTableError(
  shownFolder: string,
  fix = 'Export it as plain Parquet.',
): FeatureloomError {
  const problem = `${shownFolder} is a Delta, Hudi or Iceberg table, whose files include deleted rows`;
  return new FeatureloomError('FILE_ERROR', problem, { fix });
}

/** A glob, a subfolder or a link reaches a table's files without passing its log. */
export async function checkOutsideLoggedTables(paths: readonly string[]): Promise<void> {
  const real = await Promise.all(
    paths.filter((path) => path.endsWith('.parquet')).map((path) => realpath(path)),
  );
  const folders = new Set(real.map(dirname));
  // A set's loop also visits what is added on the way, up to the root.
  for (const folder of folders) folders.add(dirname(folder));
  const isLogged = async (folder: string): Promise<boolean> => {
    const found = TABLE_LOGS.map((log) => stat(join(folder, log)).then(Boolean, () => false));
    if (folders.has(join(folder, ICEBERG_LAYOUT.data))) found.push(hasIcebergLog(folder));
    return (await Promise.all(found)).includes(true);
  };
  const logged = (await Promise.all([...folders].map(isLogged))).indexOf(true);
  if (logged >= 0) throw loggedTableError(showPath([...folders][logged]));
}

async function hasIcebergLog(folder: string): Promise<boolean> {
  const names = await readdir(join(folder, ICEBERG_LAYOUT.log)).catch(() => []);
  return names.some((name) => name.endsWith(ICEBERG_LAYOUT.ending));
}
