import { readFile } from 'node:fs/promises';
import { within, type ColumnType } from '@featureloom/core/internal';
import { lazyRelation, toRelation, type Relation } from '@featureloom/engine/internal';
import { DataType, tableFromIPC, type Field } from 'apache-arrow';
import { registerCodecs } from '../arrow/codecs.js';
import { nestedSqlType, withNestedTypes } from '../arrow/nested-from-arrow.js';
import { loadRelation } from '../database/load-relation.js';
import { SQL_TYPES, sqlFrom } from '../database/sql-text.js';
import { fileError, showPath } from '../files/file-error.js';
import type { Scan, ScanContext } from './scan.js';
import { scanOfRuns, type DeclaredColumn, type FileRun } from './typed-files.js';

interface ArrowFile {
  readonly relation: Relation;
  readonly columns: readonly DeclaredColumn[];
}

/** DuckDB has no Arrow reader built in, so these files are read into memory and then loaded. */
export async function openArrow(paths: readonly string[], context: ScanContext): Promise<Scan> {
  await registerCodecs();
  const files: ArrowFile[] = [];
  for (const path of paths) files.push(await readArrow(path, context));
  const scan = await scanOfRuns(paths, files.map(runOf), context);
  return { ...scan, relation: files.length === 1 ? files[0].relation : undefined };
}

function runOf({ relation, columns }: ArrowFile, file: number): FileRun {
  const sql: FileRun['sql'] = async (database, places, isLocated) => {
    const schema = places.map((place) => relation.schema[place]);
    const part = lazyRelation(schema, relation.rowCount, (name) => relation.column(name));
    const cells = places.map((place, index) => `c${index} AS t${place}`);
    const extras = [`${file} AS file`, ...(isLocated ? ['row_number() OVER () AS position'] : [])];
    return `SELECT ${[...cells, ...extras].join(', ')} FROM ${sqlFrom(await loadRelation(database, part))}`;
  };
  return { first: file, columns, sql };
}

async function readArrow(path: string, { zone }: ScanContext): Promise<ArrowFile> {
  try {
    const table = tableFromIPC(await readFile(path));
    if (table.numCols === 0) throw new Error('it has no columns');
    const plain = within({ place: showPath(path) }, () => toRelation(table, zone));
    const relation = withNestedTypes(plain, table);
    const columns = table.schema.fields.map((field, index) => ({
      name: field.name,
      sqlType: sqlTypeOf(relation.schema[index].type, field),
      isDuration: DataType.isDuration(field.type),
    }));
    return { relation, columns };
  } catch (error) {
    throw fileError('read', path, error, 'Check that it is a whole Arrow file of less than 2 GB.');
  }
}

/** Timestamps are instants by now. */
function sqlTypeOf(type: ColumnType, field: Field): string {
  if (type === 'timestamp') return 'TIMESTAMP WITH TIME ZONE';
  if (type === 'other') return nestedSqlType(field);
  return type === 'unknown' ? '"NULL"' : SQL_TYPES[type];
}
