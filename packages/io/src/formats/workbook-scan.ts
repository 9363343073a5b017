import { readFile, writeFile } from 'node:fs/promises';
import { FeatureloomError, foldName, quote, suggest } from '@featureloom/core/internal';
import readWorkbook from 'read-excel-file/node';
import { evidentDecimalMark, type DecimalMark } from '../cells/number-readings.js';
import { fileError, showPath } from '../files/file-error.js';
import { csvLine } from './csv-records.js';
import { openCsv } from './csv-scan.js';
import { mendWorkbook } from './mend-workbook.js';
import type { Scan, ScanContext } from './scan.js';

/** Excel puts times that have no date on the day before this. */
const FIRST_REAL_DAY = '1900-01-01';
/** Excel counts a 29 February 1900, so the library has the days before it one too early. */
const EARLY_DAYS = { from: Date.UTC(1899, 11, 31), to: Date.UTC(1900, 1, 28) };
const MILLISECONDS_PER_DAY = 86_400_000;
const SAMPLE_ROWS = 200;

/** A sheet goes through CSV, so that titles, empty rows and text in it are treated the same. */
export async function openWorkbook(paths: readonly string[], context: ScanContext): Promise<Scan> {
  const textPaths: string[] = [];
  const marks: DecimalMark[] = [];
  for (const path of paths) {
    const textPath = context.scratch.newPath('sheet.csv');
    try {
      const rows = await readSheet(path, context);
      marks.push(context.decimal ?? decimalMarkOf(rows, context));
      await writeFile(textPath, sheetText(rows, marks.at(-1)!));
    } catch (error) {
      throw fileError(
        'read',
        path,
        error,
        'Check that it is a whole .xlsx workbook, not an archive.',
      );
    }
    textPaths.push(textPath);
  }
  const scan = await openCsv(paths, { ...context, delimiter: ',' }, textPaths);
  return Object.assign(scan, { ownDecimal: marks[0] });
}

async function readSheet(path: string, context: ScanContext): Promise<unknown[][]> {
  const parseNumber = (text: string): number | bigint =>
    /^-?\d+$/.test(text) ? BigInt(text) : Number(text);
  const sheets = await readWorkbook(mendWorkbook(await readFile(path)), {
    trim: false,
    parseNumber,
  });
  const { sheet: wanted } = context;
  if (wanted !== undefined) {
    const found = sheets.find(({ sheet }) => foldName(sheet) === foldName(String(wanted)));
    if (found) return found.data;
    throw new FeatureloomError('INVALID_OPTION', `Unknown sheet ${quote(wanted)}`, {
      place: showPath(path),
      path: ['sheet'],
      fix: suggest(
        String(wanted),
        sheets.map(({ sheet }) => sheet),
      ),
    });
  }
  const filled = sheets.filter(({ data }) => data.length > 0);
  if (filled.length > 1) {
    const message = `${showPath(path)} has ${filled.length} sheets with data, and only ${quote(filled[0].sheet)} was read. Set "sheet" to confirm or change that.`;
    context.onWarning({ code: 'SHEET_GUESSED', message });
  }
  return filled[0]?.data ?? [];
}

/** Numbers get the decimal mark of those that were typed as text, since a column may have both. */
function decimalMarkOf(rows: readonly unknown[][], { fitted }: ScanContext): DecimalMark {
  const marks = new Set(fitted.flatMap(({ notation }) => notation?.decimal ?? []));
  if (marks.size === 1) return [...marks][0];
  const texts = rows
    .slice(0, SAMPLE_ROWS)
    .flat()
    .filter((cell) => typeof cell === 'string');
  return evidentDecimalMark(texts) ?? '.';
}

function sheetText(rows: readonly unknown[][], mark: DecimalMark): string {
  return rows.map((row) => csvLine(row.map((cell) => cellText(cell, mark)))).join('');
}

function cellText(cell: unknown, mark: string): string {
  if (typeof cell === 'number') return String(cell).replace('.', mark);
  if (!(cell instanceof Date)) return String((cell as string | bigint | boolean | null) ?? '');
  const isEarly = cell.getTime() >= EARLY_DAYS.from && cell.getTime() < EARLY_DAYS.to;
  const milliseconds = cell.getTime() + (isEarly ? MILLISECONDS_PER_DAY : 0);
  // A day's fraction is not exact: 14:00 can come as 13:59:59.999.
  const second = Math.round(milliseconds / 1000) * 1000;
  const time = new Date(Math.abs(milliseconds - second) <= 1 ? second : milliseconds);
  const [day, clock] = time
    .toISOString()
    .replace(/(\.000)?Z/, '')
    .split('T');
  if (day < FIRST_REAL_DAY) return clock;
  return clock === '00:00:00' ? day : `${day} ${clock}`;
}
