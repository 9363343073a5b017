import { quote } from '@featureloom/core/internal';
import { showPath } from '../files/file-error.js';
import { readEnd } from '../text/text-file.js';
import { readsAsData, type CsvLayout } from './csv-layout.js';
import { isBlank } from './csv-records.js';
import type { ScanContext } from './scan.js';

/** The label is the row's first cell that has something. A tidy copy has a line number before it. */
const TOTAL_ROW =
  /^(?:\d+,,,)?[\s,;|"]*((?:grand )?totals?|sum|summe|gesamt|totaal|totale):?"?\s*[,;|\t]/i;

export function warnOfLayout(path: string, layout: CsvLayout, { onWarning }: ScanContext): void {
  const { titles, skippedLines, header, names } = layout;
  if (titles.length > 0) {
    const message = `The header of ${showPath(path)} was found in line ${skippedLines + 1}, and ${quote(titles[0].text)} above it was taken for a title. Set "skipRows" to confirm or change that.`;
    onWarning({ code: 'TITLE_ROWS_SKIPPED', message });
  }
  if (readsAsData(header)) {
    const message = `The header of ${showPath(path)} looks like data. If the file has no header, give "names".`;
    onWarning({ code: 'HEADER_DOUBTFUL', message });
  }
  // pandas and R leave only the first column, their index, without a name.
  const unnamed = names.findIndex(
    (_, index) =>
      index > 0 &&
      isBlank(header[index] ?? '-') &&
      layout.sample.some(({ cells }) => !isBlank(cells[index] ?? '')),
  );
  if (unnamed > 0) {
    const message = `Column ${unnamed + 1} of ${showPath(path)} has values but no name, and is called ${quote(names[unnamed])}. Check that no cell has a delimiter outside quotes, and that the header is one row.`;
    onWarning({ code: 'COLUMN_UNNAMED', message });
  }
}

/** A report's sum, read as one more row, doubles every total. `textPath` is the file as UTF-8. */
export async function warnOfTotal(
  path: string,
  textPath: string,
  { onWarning }: ScanContext,
): Promise<void> {
  const lastLine = (await readEnd(textPath))
    .split(/[\r\n]/)
    .slice(1)
    .findLast((line) => /[^\s,;|]/.test(line));
  const label = TOTAL_ROW.exec(lastLine ?? '')?.[1];
  if (label === undefined) return;
  const message = `The last row of ${showPath(path)} is labelled ${quote(label)}, and was read as data. If it sums the other rows, remove it or filter it out.`;
  onWarning({ code: 'TOTAL_ROW', message });
}
