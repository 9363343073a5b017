import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { namesOf, within, type ColumnType } from '@featureloom/core/internal';
import { lazyRelation, toRelation, type Relation } from '@featureloom/engine/internal';
import { CompressionType, compressionRegistry, tableFromIPC } from 'apache-arrow';
import { decompress as decompressZstd } from 'fzstd';
import type { Database } from '../database/database.js';
import { loadRelation } from '../database/load-relation.js';
import { SQL_TYPES, sqlFrom } from '../database/sql-text.js';
import { fileError, showPath } from '../files/file-error.js';
import { NO_FAULT, alignColumns, sqlUnion, warnOfLacking } from './scan.js';
import type { Scan, ScanContext } from './scan.js';

/** DuckDB has no Arrow reader built in, so these files are read into memory and then loaded. */
export async function openArrow(paths: readonly string[], context: ScanContext): Promise<Scan> {
  registerCodecs();
  const relations: Relation[] = [];
  for (const path of paths) relations.push(await readArrow(path, context));
  const { names, places } = alignColumns(relations.map(({ schema }) => namesOf(schema)));
  warnOfLacking(paths, { names, places }, context);
  const types = names.map((_, index) =>
    commonType(relations.map(({ schema }, file) => schema[places[file][index]]?.type ?? 'unknown')),
  );
  const select = async (
    database: Database,
    columns: readonly number[],
    extra: string,
  ): Promise<string> => {
    const queries: string[] = [];
    for (const [file, relation] of relations.entries()) {
      const present = columns.filter((index) => places[file][index] >= 0);
      const schema = present.map((index) => relation.schema[places[file][index]]);
      const part = lazyRelation(schema, relation.rowCount, (name) => relation.column(name));
      const cells = columns.map((index) => {
        const cell = present.includes(index) ? `c${present.indexOf(index)}` : 'NULL';
        return `${cell}::${SQL_TYPES[types[index]]} AS r${index}, `;
      });
      const from = sqlFrom(await loadRelation(database, part));
      queries.push(`SELECT ${cells.join('')}${file} AS file${extra} FROM ${from}`);
    }
    return sqlUnion(queries);
  };
  return {
    paths,
    columns: names.map((name, index) => ({
      name,
      cells: 'typed',
      sqlType: sqlTypeOf(types[index]),
      examples: [],
    })),
    unit: 'row',
    relation: relations.length === 1 ? relations[0] : undefined,
    sql: (database, columns) => select(database, columns, ''),
    locatedSql: (database, columns) =>
      select(database, columns, `, row_number() OVER () AS position, ${NO_FAULT}`),
  };
}

async function readArrow(path: string, { zone }: ScanContext): Promise<Relation> {
  try {
    const table = tableFromIPC(await readFile(path));
    if (table.numCols === 0) throw new Error('it has no columns');
    return within({ place: showPath(path) }, () => toRelation(table, zone));
  } catch (error) {
    throw fileError('read', path, error, 'Check that it is a whole Arrow file of less than 2 GB.');
  }
}

/** pandas compresses Feather files with LZ4 unless told otherwise. */
function registerCodecs(): void {
  const lz4 = createRequire(import.meta.url)('lz4js') as {
    decompress(bytes: Uint8Array): Uint8Array;
  };
  const decoders = [
    [CompressionType.LZ4_FRAME, (bytes: Uint8Array) => lz4.decompress(bytes)],
    [CompressionType.ZSTD, (bytes: Uint8Array) => decompressZstd(bytes)],
  ] as const;
  for (const [type, decode] of decoders) {
    // Arrow takes views of 64-bit values, which need the start of a buffer.
    const aligned = (bytes: Uint8Array): Uint8Array => {
      const decoded = decode(bytes);
      return decoded.byteOffset % 8 === 0 ? decoded : decoded.slice();
    };
    if (!compressionRegistry.get(type)) compressionRegistry.set(type, { decode: aligned });
  }
}

function commonType(types: readonly ColumnType[]): ColumnType {
  const known = new Set(types.filter((type) => type !== 'unknown'));
  if (known.size <= 1) return [...known][0] ?? 'unknown';
  return known.size === 2 && known.has('integer') && known.has('float') ? 'float' : 'string';
}

/** Timestamps are instants by now. */
function sqlTypeOf(type: ColumnType): string {
  if (type === 'timestamp') return 'TIMESTAMP WITH TIME ZONE';
  return type === 'unknown' ? '"NULL"' : SQL_TYPES[type];
}
