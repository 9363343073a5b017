import { FeatureloomError, quote } from '@featureloom/core/internal';
import { placeOfLine, showPath } from '../files/file-error.js';
import type { FileOptions } from '../options.js';
import type { Head } from '../text/text-file.js';
import { RecordSplitter, isBlank, usedWidth, type CsvRecord } from './csv-records.js';

/** What the start of a delimited file shows. */
export interface CsvLayout {
  readonly delimiter: string;
  readonly names: readonly string[];
  /** The header's cells as they are written. Empty for a file without one. */
  readonly header: readonly string[];
  /** The lines above the header, or above the data where there is no header. */
  readonly skippedLines: number;
  /** Those of them that were taken for titles. */
  readonly titles: readonly CsvRecord[];
  /** Whether spaces around cells are layout, as in `a, b, c`. */
  readonly isPadded: boolean;
  readonly sample: readonly CsvRecord[];
}

/** Where two explain a file equally well, the rarer in ordinary text wins. */
const DELIMITERS = ['\t', ';', '|', ','];
const MOST_TITLE_ROWS = 30;
const SAMPLE_RECORDS = 200;
const NUMBER_OR_DATE = /^\s*[-+($€£]*\d[\d.,:/ TZ+-]*[%)€]?\s*$/;

/** Undefined for a file that has nothing in it. */
export function findLayout(head: Head, options: FileOptions, path: string): CsvLayout | undefined {
  const declared = /^"?sep=(.)"?[,;\t]*[\r\n]/i.exec(head.text)?.[1];
  const aboveAll = options.skipRows ?? (declared ? 1 : 0);
  const recordsOf = (delimiter: string): CsvRecord[] =>
    new RecordSplitter(delimiter, aboveAll)
      .split(head.text, head.isWhole)
      .filter((record) => record.isUnclosed ?? usedWidth(record) > 0)
      .slice(0, SAMPLE_RECORDS);
  const delimiter = options.delimiter ?? declared ?? findDelimiter(recordsOf);
  const records = recordsOf(delimiter);
  if (options.names) {
    const names = checkNames([...options.names], showPath(path));
    const rest = { header: [], titles: [], isPadded: false };
    return { delimiter, names, skippedLines: aboveAll, sample: records, ...rest };
  }
  if (records.length === 0) return undefined;
  const start = options.skipRows === undefined ? findHeader(records) : 0;
  const [{ cells, line, isUnclosed }, ...sample] = records.slice(start);
  const place = placeOfLine(path, line);
  if (isUnclosed) {
    throw new FeatureloomError('INVALID_DATA', 'A quote is never closed', {
      place,
      fix: 'Close it.',
    });
  }
  const width = Math.min(cells.length, Math.max(...records.slice(start).map(usedWidth)));
  const names = cells.slice(0, width).map((cell, index) => cell.trim() || `column_${index + 1}`);
  const padded = cells.slice(0, width).filter((cell) => cell !== cell.trim());
  return {
    delimiter,
    names: checkNames(names, place),
    header: cells,
    skippedLines: line - 1,
    titles: records.slice(0, start),
    isPadded: padded.length > 0 && padded.length >= width - 1,
    sample,
  };
}

/** The delimiter that gives the most records one width, with the header among them. */
function findDelimiter(recordsOf: (delimiter: string) => CsvRecord[]): string {
  let best = { delimiter: ',', score: 0 };
  for (const delimiter of DELIMITERS) {
    const records = recordsOf(delimiter);
    if (records.length === 0) continue;
    const start = findHeader(records);
    const width = usualWidth(records.slice(start));
    const headerWidth = records[start].cells.length;
    if (headerWidth < 2) continue;
    const share = records.filter(({ cells }) => cells.length === width).length / records.length;
    const score = (width > 1 ? share : 0) + (headerWidth === width ? 0.5 : 0) + headerWidth / 1e6;
    if (score > best.score) best = { delimiter, score };
  }
  return best.delimiter;
}

function usualWidth(records: readonly CsvRecord[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of records) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((left, right) => right[1] - left[1] || right[0] - left[0])[0][0];
}

/** The first record as wide as the table, if it reads as names and those above it as titles. */
function findHeader(records: readonly CsvRecord[]): number {
  const width = usualWidth(records);
  const used = Math.max(...records.filter(({ cells }) => cells.length === width).map(usedWidth));
  const isTitle = (record: CsvRecord, index: number): boolean => {
    const isSetApart = records[index + 1]?.line > record.line + 1;
    const filled = usedWidth(record);
    if (filled >= used) return isSetApart && !readsAsNames(record);
    return (
      isSetApart || filled <= used / 2 || record.cells.length < width - 1 || !readsAsNames(record)
    );
  };
  const start = records
    .slice(0, MOST_TITLE_ROWS)
    .findIndex((record, index) => !isTitle(record, index));
  return start > 0 && readsAsNames(records[start], /^(19|20)\d\d$/) ? start : 0;
}

function readsAsNames({ cells }: CsvRecord, allowed?: RegExp): boolean {
  return !cells.some((cell) => NUMBER_OR_DATE.test(cell) && !allowed?.test(cell));
}

/** Whether a header has only numbers and dates, as a row of data would. */
export function readsAsData(header: readonly string[]): boolean {
  const cells = header.filter((cell) => !isBlank(cell));
  return cells.length > 0 && cells.every((cell) => NUMBER_OR_DATE.test(cell));
}

function checkNames(names: string[], place: string): string[] {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) {
      throw new FeatureloomError('DUPLICATE_NAME', `Two columns are named ${quote(name)}`, {
        place,
        fix: 'Rename one in the file, or give all names with "names" and pass the header with "skipRows".',
      });
    }
    seen.add(name);
  }
  return names;
}
