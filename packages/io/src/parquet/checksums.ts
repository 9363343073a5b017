// Spark, and pyarrow on request, give each page of a Parquet file a CRC-32. DuckDB passes over it,
// and Snappy and Zstandard turn most damaged bytes into other values without complaint.
import { crc32 } from 'node:zlib';
import { expectPlain, ifPlain } from '../bytes/codecs.js';
import { ThriftReader, asCount, type ThriftValue } from './thrift-reader.js';

/** The field ids of a page's header in parquet.thrift. */
export const HEADER = {
  type: 1,
  size: 2,
  storedSize: 3,
  checksum: 4,
  data: 5,
  dictionary: 7,
  dataV2: 8,
};

/** Enough of a page's start for `hasChecksum`. */
export const PAGE_START_BYTES = 24;

/** Whether the page that these bytes start has one. */
export function hasChecksum(start: Buffer): boolean {
  return (
    ifPlain(() => new ThriftReader(start).struct(HEADER.checksum))?.[HEADER.checksum] !== undefined
  );
}

/** The page at a position of a column chunk. Throws `NotPlain` unless it fits the chunk and its checksum. */
export function pageAt(
  chunk: Buffer,
  position: number,
): { header: ThriftValue[]; start: number; end: number } {
  const reader = new ThriftReader(chunk, position);
  const header = reader.struct();
  const [start, end] = [reader.position, reader.position + asCount(header[HEADER.storedSize])];
  const checksum = header[HEADER.checksum];
  expectPlain(end <= chunk.length);
  expectPlain(checksum === undefined || checksum === (crc32(chunk.subarray(start, end)) | 0));
  return { header, start, end };
}

export function arePagesWhole(chunk: Buffer): boolean {
  let position: number | undefined = 0;
  while (position !== undefined && position < chunk.length) {
    position = ifPlain(() => pageAt(chunk, position!).end);
  }
  return position !== undefined;
}
