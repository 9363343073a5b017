import type { FeatureloomError } from '@featureloom/core/internal';
import { namesOf } from '@featureloom/core/internal';
import type { Database } from '../database/database.js';
import { NO_FAULT, alignColumns, sqlUnion, warnOfLacking } from './scan.js';
import type { RawColumn, Scan, ScanContext } from './scan.js';
import { widen, type ColumnPart, type Widened } from './widen.js';

/** A column of a file that states its types. */
export interface DeclaredColumn {
  readonly name: string;
  readonly sqlType: string;
  /** Whether its numbers are seconds. */
  readonly isDuration?: boolean;
  readonly refusal?: FeatureloomError;
}

/** Files that follow each other and have the same columns, so that one query reads them. */
export interface FileRun {
  /** The index of its first file. */
  readonly first: number;
  readonly columns: readonly DeclaredColumn[];
  /** The rows with the column at each place n as `tn`, with `file`, and if located `position`. */
  sql(database: Database, places: readonly number[], isLocated: boolean): Promise<string>;
}

/** Parquet or Arrow files as one scan, in which each column has a type that holds all its values. */
export async function scanOfRuns(
  paths: readonly string[],
  runs: readonly FileRun[],
  context: ScanContext,
): Promise<Scan> {
  const { names, places } = alignColumns(runs.map(({ columns }) => namesOf(columns)));
  warnOfLacking(
    runs.map(({ first }) => paths[first]),
    { names, places },
    context,
  );
  const columns: RawColumn[] = [];
  const widened: Widened[] = [];
  for (const [index, name] of names.entries()) {
    const parts = runs.flatMap((run, position) => {
      const place = places[position][index];
      return place < 0 ? [] : partOf(run, place, paths, context);
    });
    widened.push(await widen(name, parts, context));
    const { sqlType, refusal } = widened[index];
    columns.push({ name, cells: 'typed', sqlType, examples: [], refusal });
  }
  const select = async (
    database: Database,
    wanted: readonly number[],
    isLocated: boolean,
  ): Promise<string> => {
    const queries: string[] = [];
    for (const [position, run] of runs.entries()) {
      const asked = wanted.map((index) => ({
        index,
        place: places[position][index],
        ...widened[index],
      }));
      queries.push(await sqlWidened(database, run, asked, isLocated));
    }
    return sqlUnion(queries);
  };
  return {
    paths,
    columns,
    unit: 'row',
    sql: (database, wanted) => select(database, wanted, false),
    locatedSql: (database, wanted) => select(database, wanted, true),
  };
}

/** A run's rows in the common types. A column whose place is −1 is not in it. */
async function sqlWidened(
  database: Database,
  run: FileRun,
  columns: readonly (Widened & { readonly index: number; readonly place: number })[],
  isLocated: boolean,
): Promise<string> {
  const cells = columns.map(({ index, place, sqlType, convert }) => {
    const value = place < 0 ? `NULL::${sqlType}` : convert(`t${place}`, run.columns[place].sqlType);
    return `${value} AS r${index}`;
  });
  const extras = isLocated ? ['file', 'position', NO_FAULT] : ['file'];
  const places = columns.map(({ place }) => place).filter((place) => place >= 0);
  return `SELECT ${[...cells, ...extras].join(', ')} FROM (${await run.sql(database, places, isLocated)})`;
}

function partOf(
  run: FileRun,
  place: number,
  paths: readonly string[],
  context: ScanContext,
): ColumnPart {
  const findFile: ColumnPart['findFile'] = async (condition) => {
    const database = await context.database();
    const [row] = await database.rows(
      `SELECT file::INTEGER FROM (${await run.sql(database, [place], false)}) WHERE ${condition(`t${place}`)} LIMIT 1`,
    );
    return row && paths[row[0] as number];
  };
  return { ...run.columns[place], path: paths[run.first], findFile };
}
