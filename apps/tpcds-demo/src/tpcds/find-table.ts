import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { FeatureloomError } from '@featureloom/core';
import type { TableReader } from '@featureloom/data';
import { fileTable } from '@featureloom/data/node';
import { PARTITION_COLUMN, columnsOf, type TableName } from './layouts.js';

export interface FoundTable {
  readonly table: TableReader;
  /** Set where the table is a folder with a subfolder for each month. */
  readonly partitionBy?: string;
}

/** Finds a table as Parquet or as dsdgen's text: one file, numbered parts, or a folder of either. */
export function findTable(folder: string, name: TableName): FoundTable {
  const entries = list(folder);
  const path = join(folder, name);
  if (entries.includes(`${name}.parquet`)) return { table: fileTable(`${path}.parquet`) };
  if (entries.includes(`${name}.dat`)) return { table: dsdgenTable(`${path}.dat`, name) };
  if (entries.some((entry) => new RegExp(`^${name}_\\d+_\\d+\\.dat$`).test(entry))) {
    return { table: dsdgenTable(`${path}_[0-9]*.dat`, name) };
  }
  if (!entries.includes(name)) {
    throw new FeatureloomError('FILE_ERROR', `There is no table "${name}"`, {
      place: JSON.stringify(folder),
      fix: `Add ${name}.dat, ${name}.parquet or a folder ${name}.`,
    });
  }
  const parts = list(path);
  if (parts.some((part) => part.endsWith('.dat'))) return { table: dsdgenTable(path, name) };
  const isPartitioned = parts.some((part) => part.startsWith(`${PARTITION_COLUMN}=`));
  return { table: fileTable(path), partitionBy: isPartitioned ? PARTITION_COLUMN : undefined };
}

/** dsdgen writes no header, so the names and types come from the layout. */
function dsdgenTable(path: string, name: TableName): TableReader {
  const columns = columnsOf(name);
  return fileTable(path, {
    delimiter: '|',
    names: columns.map((column) => column.name),
    types: Object.fromEntries(columns.map((column) => [column.name, column.type])),
  });
}

function list(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (cause) {
    throw new FeatureloomError('FILE_ERROR', `Cannot open the folder ${JSON.stringify(folder)}`, {
      fix: 'Give the folder that holds the TPC-DS tables.',
      cause,
    });
  }
}
