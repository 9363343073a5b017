import { FeatureloomError } from '@featureloom/core/internal';
import { sqlPaths, sqlText } from '../database/sql-text.js';
import { placeOfLine } from '../files/file-error.js';
import { LONGEST_RECORD, csvLine } from './csv-records.js';

/**
 * A tidy copy is a temporary file of strict UTF-8 CSV, made from a file that DuckDB cannot read as
 * it is. Each row has its line in the original, its fault and text if it is malformed, and its cells.
 */
export class TidyRows {
  constructor(
    private readonly path: string,
    private readonly width: number,
    private readonly skipsBadRows: boolean,
  ) {}

  row(line: number, cells: readonly string[]): string {
    return `${line},,,${csvLine(cells)}`;
  }

  malformed(line: number, text: string, fault: string, fix: string): string {
    if (this.skipsBadRows)
      return csvLine([String(line), fault, text, ...Array<string>(this.width).fill('')]);
    throw new FeatureloomError('INVALID_DATA', fault, {
      place: placeOfLine(this.path, line),
      fix: `${fix}, or set "badRows" to a file to skip such rows and save them there.`,
    });
  }
}

/** A table with `position`, `fault`, `record`, and the cells as t0, t1 and so on. */
export function sqlTidyCopies(paths: readonly string[], width: number): string {
  const columns = `position: 'BIGINT', fault: 'VARCHAR', record: 'VARCHAR', ${sqlTextColumns(width)}`;
  // A character takes up to three bytes.
  const longest = 3 * LONGEST_RECORD;
  return sqlReadCsv(
    paths,
    ',',
    columns,
    `header = false, new_line = '\\n', max_line_size = ${longest}, buffer_size = ${longest + 1}`,
  );
}

export function sqlTextColumns(width: number): string {
  return Array.from({ length: width }, (_, index) => `t${index}: 'VARCHAR'`).join(', ');
}

export function sqlReadCsv(
  paths: readonly string[],
  delimiter: string,
  columns: string,
  settings: string,
): string {
  return `read_csv(${sqlPaths(paths)}, columns = {${columns}}, delim = ${sqlText(delimiter)},
    quote = '"', escape = '"', auto_detect = false, strict_mode = true, hive_partitioning = false,
    compression = 'none', ${settings})`;
}
