import { foldName, quote } from '@featureloom/core/internal';
import type {
  FeatureloomError,
  Field,
  FittedColumn,
  TimeZone,
  WarningHandler,
} from '@featureloom/core/internal';
import type { Column, Relation } from '@featureloom/engine/internal';
import type { Database } from '../database/database.js';
import { showPath } from '../files/file-error.js';
import type { ScratchFolder } from '../files/scratch.js';
import type { SourceOptions } from '../options.js';

/** A column as its file has it. */
export interface RawColumn {
  readonly name: string;
  /**
   * `typed` has a type in the file. The rest come as text: `untyped` may be anything, `literals`
   * has numbers as programs write them, and `strings` were quoted as text, though they may be times.
   */
  readonly cells: 'typed' | 'untyped' | 'literals' | 'strings';
  readonly sqlType: string;
  /** Some of its values, from which its type is guessed before the whole file is read. */
  readonly examples: readonly string[];
  /** Thrown when the column is asked for, because its values would come out wrong. */
  readonly refusal?: FeatureloomError;
}

/** Files of one format as raw rows in SQL. Column n is named `rn`, and `file` is an index of `paths`. */
export interface Scan {
  readonly paths: readonly string[];
  readonly columns: readonly RawColumn[];
  /** What `position` counts. */
  readonly unit: 'line' | 'row' | 'record';
  /** Whether a file has semicolons between its cells, as where the decimal mark is a comma. */
  readonly hasSemicolons?: boolean;
  /** Of a workbook: the mark with which its numbers were turned into text. */
  readonly ownDecimal?: '.' | ',';
  /** The well-formed rows, with `file` and at least the given columns. */
  sql(database: Database, columns: readonly number[]): Promise<string>;
  /** All rows, also with `position`, and for a malformed one `fault` and its text as `record`. */
  locatedSql(database: Database, columns: readonly number[]): Promise<string>;
  /** For text: turns to tidy copies of the files, and says whether that changed anything. */
  tidy?(): Promise<boolean>;
  /** The number of rows, or for text a generous guess. */
  expectedRows?(database: Database): Promise<number>;
  /** All rows, where they are in memory anyway. */
  readonly relation?: Relation;
  /** Reads columns of the everyday kind without DuckDB, several times as fast. */
  readDirectly?(request: DirectRequest): Promise<DirectRead | undefined>;
}

export interface DirectRequest {
  /** Each is to be read plainly, as a value of its type. */
  readonly columns: readonly (Field & { readonly index: number })[];
  readonly onFraction?: (fraction: number) => void;
}

export interface DirectRead {
  /** Of each of `paths`. */
  readonly rowCounts: readonly number[];
  /** Undefined for one that is left to DuckDB. */
  readonly columns: readonly (Column | undefined)[];
}

export interface ScanContext extends SourceOptions {
  readonly zone: TimeZone;
  readonly onWarning: WarningHandler;
  /** When scoring, how fitting read the columns. */
  readonly fitted: readonly FittedColumn[];
  /** Whether `encoding` comes from fitting, and not from the user. */
  readonly isEncodingFitted?: boolean;
  /** Gathers the encodings other than UTF-8 that files turn out to have. */
  readonly guessedEncodings: Set<string>;
  readonly scratch: ScratchFolder;
  readonly database: () => Promise<Database>;
}

export const NO_FAULT = 'NULL::VARCHAR AS fault, NULL::VARCHAR AS record';

/** The names of several files' columns, and for each file where it has each of them, or −1. */
export function alignColumns(files: readonly (readonly string[])[]): {
  names: string[];
  places: number[][];
} {
  const names = [...files[0]];
  const exact = new Map(names.map((name, index) => [name, index]));
  const folded = new Map(names.map((name, index) => [foldName(name), index]));
  const found = files.map((own) => {
    const places = new Map<number, number>();
    const ownNames = new Set(own);
    own.forEach((name, place) => {
      let index = exact.get(name) ?? folded.get(foldName(name));
      const isTaken = index !== undefined && names[index] !== name && ownNames.has(names[index]);
      if (index === undefined || isTaken || places.has(index)) {
        index = names.push(name) - 1;
        exact.set(name, index);
        folded.set(foldName(name), index);
      }
      places.set(index, place);
    });
    return places;
  });
  return { names, places: found.map((places) => names.map((_, index) => places.get(index) ?? -1)) };
}

export function warnOfLacking(
  paths: readonly string[],
  { names, places }: ReturnType<typeof alignColumns>,
  { onWarning }: ScanContext,
): void {
  const file = places.findIndex((own) => own.includes(-1));
  if (file < 0) return;
  const message = `${showPath(paths[file])} has no column ${quote(names[places[file].indexOf(-1)])}, which other files have. It is null in that file's rows.`;
  onWarning({ code: 'COLUMNS_DIFFER', message });
}

/** Balanced, because DuckDB limits the depth of a query. Rows keep their order. */
export function sqlUnion(queries: readonly string[]): string {
  if (queries.length === 1) return queries[0];
  const middle = queries.length >> 1;
  return `(${sqlUnion(queries.slice(0, middle))}) UNION ALL (${sqlUnion(queries.slice(middle))})`;
}
