import { unzipSync, zipSync } from 'fflate';

const STYLES = 'xl/styles.xml';

/**
 * The same workbook, without two things that read-excel-file gets wrong. XML reads every line end
 * as a line feed, where the library keeps Excel's carriage return. And a cell may name a style
 * although the workbook has none.
 */
export function mendWorkbook(bytes: Buffer): Buffer {
  const parts = unzipSync(bytes, { filter: ({ name }) => /\.(xml|rels)$/.test(name) });
  const hasStyles = Object.keys(parts).some((name) => /styles\d*\.xml$/i.test(name));
  for (const [name, part] of Object.entries(parts)) {
    // Latin-1 keeps every byte as it is.
    const text = Buffer.from(part.buffer, part.byteOffset, part.length).toString('latin1');
    const plain = hasStyles ? text : text.replace(/(<(?:\w+:)?c\b[^>]*?)\ss=["']\d+["']/g, '$1');
    parts[name] = Buffer.from(plain.replace(/\r\n?/g, '\n'), 'latin1');
  }
  if (!hasStyles) parts[STYLES] = Buffer.from('<styleSheet/>');
  return Buffer.from(zipSync(parts, { level: 0 }));
}
