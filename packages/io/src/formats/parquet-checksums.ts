// Spark, and pyarrow on request, give each page of a Parquet file a CRC-32. DuckDB passes over it,
// and Snappy and Zstandard turn most damaged bytes into other values without complaint.

import { crc32 } from 'node:zlib';

/** The types of Thrift's compact protocol that page headers have. */
const TYPES = { false: 2, int64: 6, binary: 8, struct: 12 };
/** Marks a 32-bit integer whose field follows the last one. */
const NEXT_INTEGER = 0x15;

/** Enough of a page's start for `hasChecksum`. */
export const PAGE_START_BYTES = 24;

/** Whether the page that these bytes start has one. */
export function hasChecksum(start: Buffer): boolean {
  return new HeaderReader(start).leadingIntegers().length > 3;
}

/** Whether the pages of a column chunk fill it, and each fits its checksum. */
export function arePagesWhole(chunk: Buffer): boolean {
  const reader = new HeaderReader(chunk);
  while (reader.place < chunk.length) {
    const [, , length = -1, checksum] = reader.leadingIntegers();
    if (length < 0 || !reader.skipStruct()) return false;
    const page = chunk.subarray(reader.place, (reader.place += length));
    if (checksum !== undefined && (crc32(page) | 0) !== checksum) return false;
  }
  return reader.place === chunk.length;
}

class HeaderReader {
  place = 0;

  constructor(private readonly bytes: Buffer) {}

  /** A page's type, plain length, stored length and, if it has one, checksum. */
  leadingIntegers(): number[] {
    const integers: number[] = [];
    while (this.bytes[this.place] === NEXT_INTEGER) {
      this.place++;
      const zigzag = this.#varint();
      integers.push((zigzag >>> 1) ^ -(zigzag & 1));
    }
    return integers;
  }

  /** Goes to the end of the header, and says whether it found one. */
  skipStruct(): boolean {
    let depth = 1;
    while (depth > 0 && this.place < this.bytes.length) {
      const mark = this.bytes[this.place++];
      const type = mark & 15;
      // Without a step from the last field's id, the id itself follows.
      if (mark !== 0 && mark === type) this.#varint();
      if (mark === 0) depth--;
      else if (type === TYPES.struct) depth++;
      else if (type === TYPES.binary) this.#skipBinary();
      else if (type > TYPES.int64) return false;
      else if (type > TYPES.false) this.#varint();
    }
    return depth === 0;
  }

  #skipBinary(): void {
    const length = this.#varint();
    this.place += length;
  }

  /** Its lowest 32 bits, without a sign. */
  #varint(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.place++] ?? 0;
      if (shift < 32) value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
  }
}
