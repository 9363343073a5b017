import { zipSync } from 'fflate';
import { workbookParts } from './workbook-parts.js';

const STYLES = 'xl/styles.xml';
/** The id of Excel's own `[h]:mm:ss`. */
const ELAPSED_FORMAT = '46';
const STYLED_CELL = /(<(?:\w+:)?c\b[^<>]*?)\ss=["']\d+["']/g;
/** A cell's tag before its style, the style, all up to the value, and the value. */
const STYLED_NUMBER =
  /(<(?:\w+:)?c\b[^<>]*?)\ss=["'](\d+)["']([^<>/]*>(?:<(?:\w+:)?f\b[^<]*(?:<\/(?:\w+:)?f>)?)?<(?:\w+:)?v>)([-+.\deE]+)(?=<)/g;

/**
 * The same workbook, without three things that read-excel-file gets wrong. XML reads every line end
 * as a line feed, where the library keeps Excel's carriage return. A cell may name a style although
 * the workbook has none. And a duration is no time of day: 30 hours are not 06:00.
 */
export function mendWorkbook(bytes: Buffer): Buffer {
  const parts = workbookParts(bytes);
  const styles = [...parts].find(([name]) => /styles\d*\.xml$/i.test(name))?.[1];
  const elapsed = elapsedStyles(styles ?? '');
  const mended: Record<string, Buffer> = styles ? {} : { [STYLES]: Buffer.from('<styleSheet/>') };
  for (const [name, text] of parts) {
    const plain = styles ? withSeconds(text, elapsed) : text.replace(STYLED_CELL, '$1');
    mended[name] = Buffer.from(plain.replace(/\r\n?/g, '\n'), 'latin1');
  }
  return Buffer.from(zipSync(mended, { level: 0 }));
}

/** The numbers of the styles that show elapsed time. */
function elapsedStyles(styles: string): Set<number> {
  const formatOf = (tag: string): string | undefined => /\snumFmtId=["'](\d+)/.exec(tag)?.[1];
  const own = styles.match(/<(?:\w+:)?numFmt\s[^<]*/g) ?? [];
  const formats = [ELAPSED_FORMAT, ...own.filter((tag) => /\[[hms]+\]/i.test(tag)).map(formatOf)];
  const [, ofCells = ''] = styles.split(/<\/?(?:\w+:)?cellXfs\b/);
  const tags = ofCells.match(/<(?:\w+:)?xf\b[^<]*/g) ?? [];
  return new Set(tags.flatMap((tag, style) => (formats.includes(formatOf(tag)) ? style : [])));
}

/** Excel keeps a duration as days, to the millisecond. */
function withSeconds(sheet: string, elapsed: ReadonlySet<number>): string {
  if (elapsed.size === 0) return sheet;
  return sheet.replace(STYLED_NUMBER, (cell, ...[before, style, after, days]: string[]) => {
    const isNumber = !/\st=["'](?!n["'])/.test(before + after);
    if (!isNumber || !elapsed.has(Number(style))) return cell;
    return `${before}${after}${Math.round(Number(days) * 86_400_000) / 1000}`;
  });
}
