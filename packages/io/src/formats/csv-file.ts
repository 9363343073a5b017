import { quote } from '@featureloom/core/internal';
import { sqlText } from '../database/sql-text.js';
import { placeOfLine } from '../files/file-error.js';
import { TextFile } from '../text/text-file.js';
import { warnOfLayout, warnOfTotal } from './csv-doubts.js';
import { findLayout, type CsvLayout } from './csv-layout.js';
import { LONGEST_RECORD, RecordSplitter, usedWidth, type CsvRecord } from './csv-records.js';
import type { ScanContext } from './scan.js';
import { TidyRows, sqlReadCsv, sqlTextColumns, sqlTidyCopies } from './tidy-copy.js';

const FIRST_HEAD_BYTES = 1 << 15;
const LEAST_SAMPLE = 10;

/** One delimited file. DuckDB reads a plain one as it is, and any other from a tidy copy. */
export class CsvFile {
  #tidyPath: string | undefined;
  #lastRowChecked: Promise<void> | undefined;

  private constructor(
    /** The user's path, which for a workbook is not that of the text. */
    readonly path: string,
    readonly text: TextFile,
    readonly layout: CsvLayout,
    private readonly isUtf8: boolean,
    private readonly context: ScanContext,
  ) {}

  /** Undefined for a file that has nothing in it. */
  static async open(
    path: string,
    textPath: string,
    context: ScanContext,
  ): Promise<CsvFile | undefined> {
    const text = new TextFile(textPath, context.scratch, context);
    for (let byteCount = FIRST_HEAD_BYTES; ; byteCount *= 8) {
      const head = await text.head(byteCount);
      const layout = findLayout(head, context, path);
      const isEnough = (layout?.sample.length ?? 0) >= LEAST_SAMPLE || byteCount > LONGEST_RECORD;
      if (!head.isWhole && !isEnough) continue;
      if (layout) warnOfLayout(path, layout, context);
      return layout && new CsvFile(path, text, layout, head.isUtf8, context);
    }
  }

  get isTidy(): boolean {
    return this.#tidyPath !== undefined;
  }

  /** A file of the same text, unless its start shows that it needs a tidy copy. */
  async plainPath(): Promise<string | undefined> {
    if (!this.#looksPlain) return undefined;
    const path = await this.text.plainPath();
    await (this.#lastRowChecked ??= warnOfTotal(this.path, path, this.context));
    return path;
  }

  get #looksPlain(): boolean {
    const { skippedLines, isPadded, names, delimiter } = this.layout;
    const isPlain = this.isUtf8 && skippedLines === 0 && !isPadded && delimiter !== ' ';
    // In a single column, only this file's own splitting tells an empty line from a null.
    return isPlain && names.length > 1 && this.context.badRows === undefined;
  }

  /** The file for DuckDB to read. */
  async readablePath(): Promise<string> {
    if (!this.#looksPlain) await this.tidy();
    const path = this.#tidyPath ?? (await this.text.plainPath());
    await (this.#lastRowChecked ??= warnOfTotal(this.path, path, this.context));
    return path;
  }

  /** Files for which this is equal can be read by one query. */
  get dialect(): string {
    const { delimiter, names, header } = this.layout;
    return JSON.stringify(this.isTidy ? [names] : [names, delimiter, header]);
  }

  /** A FROM clause over files of this one's dialect, with the cells as t0, t1 and so on. */
  sqlFrom(paths: readonly string[], withMalformed: boolean): string {
    const { delimiter, names, header } = this.layout;
    if (this.isTidy) {
      return `${sqlTidyCopies(paths, names.length)}${withMalformed ? '' : ' WHERE fault IS NULL'}`;
    }
    const width = Math.max(names.length, header.length);
    const cells = Array.from({ length: width }, (_, index) => `t${index}`);
    // A row that may be the header again, too wide, or blank calls for the tidy copy.
    const doubts = [
      ...(header.length > 0 ? [sqlMayBeHeader(header)] : []),
      ...cells.slice(names.length).map((cell) => `${cell} IS NOT NULL`),
    ];
    const table = sqlReadCsv(
      paths,
      delimiter,
      sqlTextColumns(width),
      `header = ${header.length > 0}`,
    );
    const fail = `THEN error('Not a plain row')`;
    const first = `coalesce(${cells.join(', ')})`;
    return `${table} WHERE CASE ${doubts.map((doubt) => `WHEN ${doubt} ${fail}`).join(' ')}
      WHEN t0 >= '!' THEN true WHEN ${first} >= '!' THEN true WHEN ${first} IS NULL THEN false
      WHEN trim(concat(${cells.join(', ')}), ' \t\x1a') = '' ${fail} ELSE true END`;
  }

  async tidy(): Promise<void> {
    this.#tidyPath ??= await this.text.save(this.#tidyParts());
  }

  async *#tidyParts(): AsyncGenerator<string> {
    const { delimiter, names, header, skippedLines } = this.layout;
    const splitter = new RecordSplitter(delimiter, skippedLines);
    const rows = new TidyRows(this.path, names.length, this.context.badRows !== undefined);
    const headerLines: number[] = [];
    const tidyRecord = (record: CsvRecord): string => {
      if (header.length === 0 || !this.#isHeader(record)) return this.#tidyRow(record, rows);
      headerLines.push(record.line);
      return '';
    };
    for await (const part of this.text.parts()) {
      yield splitter.split(part, false).map(tidyRecord).join('');
    }
    yield splitter.split('', true).map(tidyRecord).join('');
    if (headerLines.length < 2) return;
    const times = headerLines.length === 2 ? 'once' : `${headerLines.length - 1} times`;
    const message = `The header is repeated ${times}, first in ${placeOfLine(this.path, headerLines[1])}. The repeats were left out.`;
    this.context.onWarning({ code: 'HEADER_REPEATED', message });
  }

  #isHeader({ cells, line }: CsvRecord): boolean {
    const { header, names, skippedLines } = this.layout;
    if (line === skippedLines + 1) return true;
    // Trimming also drops the byte-order mark of a file that was appended to another.
    const isSame = (_: string, index: number): boolean =>
      cells[index]?.trim().toLowerCase() === header[index].trim().toLowerCase();
    return names.length > 1 && names.every(isSame);
  }

  #tidyRow(record: CsvRecord, rows: TidyRows): string {
    const { names, isPadded, delimiter } = this.layout;
    const { line, cells, text } = record;
    if (record.isUnclosed) return rows.malformed(line, text, 'A quote is never closed', 'Close it');
    const used = usedWidth(record);
    if (used === 0 && !(names.length === 1 && text === '""')) return '';
    if (used > names.length || cells.length < names.length) {
      const count =
        cells.length === 1
          ? '1 cell'
          : `${Math.max(used, Math.min(cells.length, names.length - 1))} cells`;
      const fault = `The row ${quote(text)} has ${count} for ${names.length} columns`;
      const fix = `Correct it, set "delimiter" if that is not ${quote(delimiter)}, set "skipRows" if the header is not ${quote(names.join(delimiter))}`;
      return rows.malformed(line, text, fault, fix);
    }
    const own = cells.slice(0, names.length);
    return rows.row(line, isPadded ? own.map((cell) => cell.trim()) : own);
  }
}

/** The first cell may also have the byte-order mark of a file that was appended to another. */
function sqlMayBeHeader([first, second]: readonly string[]): string {
  // An empty cell is read as null.
  const text = (cell: string): string => `lower(coalesce(${cell}, ''))`;
  const isLikely = second === '' ? 't1 IS NULL' : `strlen(t1) = ${Buffer.byteLength(second)}`;
  return `${isLikely} AND ${text('t1')} = lower(${sqlText(second)}) AND ends_with(${text('t0')}, lower(${sqlText(first)}))`;
}
