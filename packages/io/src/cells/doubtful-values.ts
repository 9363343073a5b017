import { quote, type ColumnType } from '@featureloom/core/internal';
import { lookAlikeAdvice } from '@featureloom/engine/internal';
import type { Scanner } from '../formats/scanner.js';
import type { RawColumn } from '../formats/scan.js';

/** How Excel saves a number of twelve digits or more, of which it keeps six. */
const ROUNDED_BY_EXCEL = /^\d[.,]\d{4,5}E\+(1[1-9]|2\d)$/;

/** Warns of first rows that are read as they are written, but were probably meant otherwise. */
export function warnOfExamples(scanner: Scanner, column: RawColumn, type: ColumnType): void {
  const place = `column ${quote(column.name)} of ${scanner.name}`;
  const rounded = column.examples.find((text) => ROUNDED_BY_EXCEL.test(text));
  if (rounded) {
    const message = `${quote(rounded)} in ${place} looks like a long number that Excel has rounded. If it is an id, export the column again as text.`;
    scanner.warn({ code: 'DIGITS_LOST', message });
  }
  const pair = type === 'string' ? findLookalikes(column) : undefined;
  if (pair) {
    const message = `${quote(pair[0])} and ${quote(pair[1])} in ${place} differ only in spaces or in how accents are stored, and count as two values. ${lookAlikeAdvice(...pair)}`;
    scanner.warn({ code: 'VALUES_LOOK_ALIKE', message });
  }
}

function findLookalikes({ examples }: RawColumn): [string, string] | undefined {
  const seen = new Map<string, string>();
  for (const text of examples) {
    const look = text.normalize().replaceAll('\u00a0', ' ').trim();
    const earlier = seen.get(look) ?? text;
    if (earlier !== text) return [earlier, text];
    seen.set(look, text);
  }
  return undefined;
}
