import { readFileSync } from 'node:fs';
import { FeatureloomError } from '@featureloom/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mendWorkbook } from '../src/formats/mend-workbook.js';
import { arePagesWhole } from '../src/parquet/checksums.js';
import { readTable } from '../src/index.js';
import { fileWith, fixture, read, refusal } from './files.js';

const flipped = (bytes: Buffer, place: number, bit = 2) =>
  Buffer.from(bytes.map((byte, index) => (index === place ? byte ^ (1 << bit) : byte)));

describe("Parquet's checksums", () => {
  const bytes = readFileSync(fixture('types/checksums.parquet'));
  const amounts = Array.from({ length: 40 }, (_, index) => index * 1.5);

  it('pass a whole file', async () => {
    expect((await read(fixture('types/checksums.parquet'))).values.amount).toEqual(amounts);
  });

  it('refuse a damaged column of any row group, where it is read', async () => {
    // pyarrow says that the second group's amounts lie from 324 to 427.
    const path = fileWith(flipped(bytes, 425), 't.parquet');
    expect(await refusal(path)).toMatch(/t.parquet": column "amount" is damaged/);
    expect((await read(path, { columns: ['shop'] })).values.shop).toHaveLength(40);
  });

  it('are looked for in any bytes to their end', () => {
    const byte = fc.constantFrom(0, 0x15, 0x15, 0x18, 0x1c, 0x19, 0x05, 2, 0x80, 0xff);
    const property = fc.property(fc.array(byte, { maxLength: 40 }), (chunk) => {
      expect(arePagesWhole(Buffer.from(chunk))).toBeTypeOf('boolean');
    });
    fc.assert(property, { seed: 15, numRuns: 2000 });
  });
});

describe('a workbook', () => {
  const bytes = readFileSync(fixture('plain.xlsx'));

  it('is refused where a digit has changed', async () => {
    // The mended copy is not compressed.
    const stored = mendWorkbook(bytes);
    const path = fileWith(flipped(stored, stored.indexOf('1.125')), 't.xlsx');
    expect(await refusal(path)).toContain('xl/sheet.xml is damaged');
  });

  it('gives its values or one of our errors, whichever bit has changed', async () => {
    const property = fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(7), async (place, bit) => {
      const path = fileWith(flipped(bytes, place, bit), 't.xlsx');
      await readTable(path).then(
        (table) => expect(table.objects()).toEqual([{ note: 'één\ntwo', amount: 1.125 }]),
        (error) => expect(error).toBeInstanceOf(FeatureloomError),
      );
    });
    await fc.assert(property, { seed: 15, numRuns: 40 });
  });
});
