import { sqlText } from '../database/sql-text.js';
import { showPath } from '../files/file-error.js';
import type { Scanner } from '../formats/scanner.js';
import { writeQuery } from '../output/write-query.js';
import type { ColumnTyping } from './column-typing.js';
import { sqlMisfits } from './reading.js';

const SCHEMA = [
  { name: 'file', type: 'string' },
  { name: 'line', type: 'integer' },
  { name: 'problem', type: 'string' },
  { name: 'row', type: 'string' },
] as const;

/** Saves the rows that are malformed or have a cell that does not fit, and says how many. */
export async function saveBadRows(
  scanner: Scanner,
  typings: readonly ColumnTyping[],
  path: string,
): Promise<void> {
  const { scan } = scanner;
  const complaints = typings.map(
    ({ reading, cell, complaint }) =>
      `CASE WHEN ${sqlMisfits(reading!, cell)} THEN 'The value ' || to_json(${cell}::VARCHAR) || ${sqlText(` ${complaint}`)} END`,
  );
  const cells = scan.columns.map((_, index) => sqlCsvCell(`r${index}::VARCHAR`));
  const rowCount = await scanner.attempt(async (database) => {
    const rows = await scan.locatedSql(database, [...scan.columns.keys()]);
    const sql = `SELECT [${scan.paths.map(sqlText).join(', ')}][file::BIGINT + 1], position,
        coalesce(${['fault', ...complaints].join(', ')}) AS problem,
        coalesce(record, concat_ws(',', ${cells.join(', ')}))
      FROM (${rows}) WHERE problem IS NOT NULL`;
    const options = { format: 'csv', inputs: scan.paths, onWarning: scanner.warn } as const;
    return (await writeQuery(database, { sql, schema: SCHEMA }, path, options)).rowCount;
  });
  if (rowCount === 0) return;
  const rows = rowCount === 1 ? '1 bad row' : `${rowCount.toLocaleString('en-US')} bad rows`;
  const message = `Skipped ${rows} of ${scanner.name}, saved in ${showPath(path)}.`;
  scanner.warn({ code: 'BAD_ROWS_SKIPPED', message });
}

function sqlCsvCell(text: string): string {
  const quoted = `'"' || replace(${text}, '"', '""') || '"'`;
  return `CASE WHEN regexp_matches(${text}, '[",\\r\\n]') THEN ${quoted} ELSE coalesce(${text}, '') END`;
}
