import { FeatureloomError, quote, type TimeZone } from '@featureloom/core/internal';
import type { Database } from '../database/database.js';
import { sqlPaths } from '../database/sql-text.js';
import { showPath } from '../files/file-error.js';
import type { Footer } from '../parquet/footer.js';
import { durationUnits } from './parquet-durations.js';

/** A column as one Parquet file declares it, before DuckDB gives it a type. */
export interface Element {
  readonly path: string;
  readonly name: string;
  readonly time: 'instant' | 'wall' | null;
  /** Of a decimal. */
  readonly digits: number | null;
  /** Of a duration. */
  readonly unitsPerSecond?: number;
  /** Where that needs no DuckDB to tell. */
  readonly sqlType?: string;
  /** Equal for two elements of one name and type, with all that is nested in them. */
  readonly signature: string[];
}

type Node = [
  path: string,
  name: string,
  Element['time'],
  digits: number | null,
  childCount: number,
  type: string | null,
  signature: string,
];

/** DuckDB reads a longer decimal as a wrong number. */
const MOST_DIGITS = 38;

/** The columns of each file, if all are flat and of the everyday types. */
export function flatElements(
  paths: readonly string[],
  footers: readonly Footer[] | undefined,
): Element[][] | undefined {
  const isFlat = ({ columns }: Footer): boolean =>
    columns.length > 0 && columns.every(({ flat }) => flat);
  if (!footers?.every(isFlat)) return undefined;
  return footers.map(({ columns }, file) =>
    columns.map(({ flat }) => {
      const { name, time, sqlType, storage } = flat!;
      const signature = [name, sqlType, JSON.stringify(storage)];
      return { path: paths[file], name, time, digits: null, sqlType, signature };
    }),
  );
}

/** The columns of each file. */
export async function readElements(
  database: Database,
  paths: readonly string[],
): Promise<Element[][]> {
  // INT96 is Spark's and Hive's instant, although it is not marked as UTC.
  const time = `CASE WHEN logical_type LIKE 'TimestampType(isAdjustedToUTC=0%' THEN 'wall'
    WHEN type = 'INT96' OR logical_type ^@ 'Timestamp' OR converted_type ^@ 'TIMESTAMP' THEN 'instant' END`;
  const signature = `concat_ws(' ', name, duckdb_type, converted_type, logical_type, num_children, repetition_type = 'REPEATED')`;
  const nodes = (await database.rows(
    `SELECT file_name, name, ${time}, precision::INTEGER, coalesce(num_children, 0)::INTEGER, duckdb_type, ${signature}
     FROM parquet_schema(${sqlPaths(paths)}) ORDER BY column_id`,
  )) as Node[];
  const durations = await readDurations(database, paths);
  // A file's root comes first, and the nodes within a nested column follow it.
  const files = new Map(paths.map((path) => [path, { elements: [] as Element[], pending: -1 }]));
  for (const [path, name, time, digits, childCount, type, own] of nodes) {
    const file = files.get(path)!;
    if (file.pending === 0) {
      const unitsPerSecond = type === 'BIGINT' ? durations.get(path)?.get(name) : undefined;
      file.elements.push({
        path,
        name,
        time,
        digits,
        unitsPerSecond,
        signature: [`${time} ${unitsPerSecond}`],
      });
    }
    file.elements.at(-1)?.signature.push(own);
    file.pending = file.pending < 0 ? 0 : Math.max(file.pending - 1, 0) + childCount;
  }
  return [...files.values()].map(({ elements }) => elements);
}

async function readDurations(
  database: Database,
  paths: readonly string[],
): Promise<Map<string, Map<string, number>>> {
  const schemas = (await database.rows(
    `SELECT file_name, value::VARCHAR FROM parquet_kv_metadata(${sqlPaths(paths)}) WHERE key = 'ARROW:schema'`,
  )) as [string, string][];
  return new Map(schemas.map(([path, schema]) => [path, durationUnits(schema)]));
}

/** Why a column cannot be read rightly from all of the files that have it. */
export function refusalOf(
  elements: readonly Element[],
  zone: TimeZone,
): FeatureloomError | undefined {
  const long = elements.find(({ digits }) => (digits ?? 0) > MOST_DIGITS);
  if (long) {
    const problem = `Column ${quote(long.name)} has decimals of ${long.digits} digits, and the limit is ${MOST_DIGITS},`;
    return new FeatureloomError('LIMIT_EXCEEDED', problem, {
      place: showPath(long.path),
      fix: 'Export it as a float or as text.',
    });
  }
  const wall = elements.find(({ time }) => time === 'wall');
  const instant = elements.find(({ time }) => time === 'instant');
  if (!wall || !instant || zone.isUtc) return undefined;
  const problem = `Column ${quote(wall.name)} has a time zone in ${showPath(instant.path)} and none in ${showPath(wall.path)}`;
  return new FeatureloomError('TYPE_MISMATCH', problem, {
    fix: 'Write the files with one type, or read them as two tables.',
  });
}
