import { FeatureloomError } from '@featureloom/core/internal';
import { escapePattern } from '../cells/reading.js';

export interface CsvRecord {
  /** Where it starts, from 1. */
  readonly line: number;
  readonly text: string;
  readonly cells: string[];
  /** Whether it opens a quote that is never closed. It is then that one line, with no cells. */
  readonly isUnclosed?: boolean;
}

/** In characters. A longer record is taken for a quote that was never closed. */
export const LONGEST_RECORD = 8_000_000;

const LINE_END = /\r\n?|\n/g;

/** Splits text into records as spreadsheets do: any line end, and a quote within a cell is plain. */
export class RecordSplitter {
  readonly #plainCell: RegExp;
  readonly #cellEnd: RegExp;
  #text = '';
  #position = 0;
  #line = 1;
  #isLast = false;
  #linesToSkip: number;

  constructor(
    private readonly delimiter: string,
    skippedLines = 0,
  ) {
    const escaped = delimiter === '-' ? '\\-' : escapePattern(delimiter);
    this.#plainCell = new RegExp(`[^${escaped}\\r\\n]*`, 'y');
    this.#cellEnd = new RegExp(` *?(?=[${escaped}\\r\\n]|$)`, 'y');
    this.#linesToSkip = skippedLines;
  }

  /** The records that are whole with this part of the text. */
  split(part: string, isLast: boolean): CsvRecord[] {
    this.#text = this.#text.slice(this.#position) + part;
    this.#position = 0;
    this.#isLast = isLast;
    const records: CsvRecord[] = [];
    for (let record = this.#next(); record; record = this.#next()) {
      if (this.#linesToSkip > 0) this.#linesToSkip--;
      else records.push(record);
    }
    if (this.#text.length - this.#position <= LONGEST_RECORD) return records;
    const problem = `Line ${this.#line} exceeds the limit of ${LONGEST_RECORD.toLocaleString('en-US')} characters in a CSV record`;
    throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
      fix: 'Check that the file is CSV, or save it as Parquet.',
    });
  }

  #next(): CsvRecord | undefined {
    if (this.#position >= this.#text.length) return undefined;
    LINE_END.lastIndex = this.#position;
    const lineEnd = LINE_END.exec(this.#text)?.index ?? this.#text.length;
    const line = this.#text.slice(this.#position, lineEnd);
    if (this.#linesToSkip > 0 || !line.includes('"')) {
      return this.#finish(lineEnd, line.split(this.delimiter), 0);
    }
    const quoted = this.#readCells();
    if (quoted) {
      const breaks = this.#text.slice(lineEnd, quoted.end).match(LINE_END)?.length ?? 0;
      return this.#finish(quoted.end, quoted.cells, breaks);
    }
    if (!this.#isLast && this.#text.length - this.#position < LONGEST_RECORD) return undefined;
    const record = this.#finish(lineEnd, [], 0);
    return record && { ...record, isUnclosed: true };
  }

  #finish(end: number, cells: string[], breaks: number): CsvRecord | undefined {
    // At the end of a part, the record may go on, or a line feed may follow a carriage return.
    if (!this.#isLast && end >= this.#text.length - 1) return undefined;
    const record = { line: this.#line, text: this.#text.slice(this.#position, end), cells };
    this.#position = end + (this.#text.startsWith('\r\n', end) ? 2 : 1);
    this.#line += 1 + breaks;
    return record;
  }

  /** Undefined where a quote is still open at the end of the text. */
  #readCells(): { cells: string[]; end: number } | undefined {
    const cells: string[] = [];
    for (let start = this.#position; ;) {
      const cell = this.#readCell(start);
      if (!cell) return undefined;
      cells.push(cell.value);
      if (this.#text[cell.end] !== this.delimiter) return { cells, end: cell.end };
      start = cell.end + 1;
    }
  }

  #readCell(start: number): { value: string; end: number } | undefined {
    const text = this.#text;
    let open = start;
    while (text[open] === ' ' && this.delimiter !== ' ') open++;
    // Spark escapes a quote with a backslash, where everyone else doubles it.
    for (const escape of text[open] === '"' ? ['"', '\\'] : []) {
      const close = closingQuote(text, open, escape);
      if (close < 0 && (escape === '"' || !this.#isLast)) return undefined;
      this.#cellEnd.lastIndex = close + 1;
      if (close < 0 || !this.#cellEnd.test(text)) continue;
      const inner = text.slice(open + 1, close);
      const value =
        escape === '"' ? inner.replaceAll('""', '"') : inner.replace(/\\(["\\])/g, '$1');
      return { value, end: this.#cellEnd.lastIndex };
    }
    this.#plainCell.lastIndex = start;
    const [value] = this.#plainCell.exec(text)!;
    return { value, end: start + value.length };
  }
}

function closingQuote(text: string, open: number, escape: string): number {
  for (let quote = text.indexOf('"', open + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    if (escape === '"') {
      if (text[quote + 1] !== '"') return quote;
      quote++;
      continue;
    }
    let first = quote;
    while (text[first - 1] === escape) first--;
    if ((quote - first) % 2 === 0) return quote;
  }
  return -1;
}

/** With the end-of-file mark of DOS. */
export function isBlank(cell: string): boolean {
  return cell === '' || cell === '\x1a' || cell.trim() === '';
}

/** The number of cells up to the last one that has something. */
export function usedWidth({ cells }: CsvRecord): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

export function csvLine(cells: readonly string[], delimiter = ','): string {
  const quoted = cells.map((cell) =>
    /["\r\n]|^ /.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell,
  );
  return `${quoted.join(delimiter)}\n`;
}
