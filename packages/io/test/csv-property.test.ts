import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readTable } from '../src/index.js';
import { fileWith } from './files.js';

const piece = fc.constantFrom(
  ...['a', 'é', '1', ' ', ',', ';', '\t', '|', '"', '\n', '\r\n', '\r', '\\', '#', "'"],
);
const cell = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(''));
const style = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom<BufferEncoding>('utf8', 'utf8', 'utf16le', 'latin1'),
  quotesAll: fc.boolean(),
  endsLastLine: fc.boolean(),
});

it('gives back any text that was written by the rules of CSV, in any dialect', async () => {
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 5 });
  const property = fc.asyncProperty(rows, style, async (pairs, style) => {
    const write = (text: string) =>
      style.quotesAll || /["\r\n]/.test(text) || text.includes(style.delimiter)
        ? `"${text.replaceAll('"', '""')}"`
        : text;
    const records = pairs.map(([left, right], row) => [left, `row ${row}`, right]);
    const lines = [['left', 'row', 'right'], ...records].map((cells) =>
      cells.map(write).join(style.delimiter),
    );
    const text = lines.join(style.lineEnd) + (style.endsLastLine ? style.lineEnd : '');
    const table = await readTable(fileWith(Buffer.from(text, style.encoding)), {
      types: { left: 'string', right: 'string' },
      onWarning: () => {},
    });
    expect(table.objects().map((row) => Object.values(row))).toEqual(
      records.map((cells) => cells.map((value) => value || null)),
    );
  });
  await fc.assert(property, { seed: 8, numRuns: 60 });
});
