import duckdb from '@duckdb/node-bindings';
import {
  INLINE_TEXT_OFFSET,
  LONGEST_INLINE_TEXT,
  TEXT_BYTES,
  bytesAtPointer,
  isValid,
  validityOf,
} from './vector-layout.js';

type Decoder = readonly [bytes: number, decode: (data: Buffer, offset: number) => unknown];

const DECODERS: Partial<Record<keyof typeof duckdb.Type, Decoder>> = {
  BOOLEAN: [1, (data, offset) => data[offset] !== 0],
  TINYINT: [1, (data, offset) => data.readInt8(offset)],
  SMALLINT: [2, (data, offset) => data.readInt16LE(offset)],
  INTEGER: [4, (data, offset) => data.readInt32LE(offset)],
  BIGINT: [8, (data, offset) => data.readBigInt64LE(offset)],
  UBIGINT: [8, (data, offset) => data.readBigUInt64LE(offset)],
  HUGEINT: [
    16,
    (data, offset) => (data.readBigInt64LE(offset + 8) << 64n) + data.readBigUInt64LE(offset),
  ],
  DOUBLE: [8, (data, offset) => data.readDoubleLE(offset)],
  VARCHAR: [TEXT_BYTES, decodeText],
};

/** A chunk as rows of JavaScript values, one value at a time. */
export function decodeRows(chunk: duckdb.DataChunk): unknown[][] {
  const rows = Array.from({ length: duckdb.data_chunk_get_size(chunk) }, (): unknown[] => []);
  for (let index = 0; index < duckdb.data_chunk_get_column_count(chunk); index++) {
    const vector = duckdb.data_chunk_get_vector(chunk, index);
    const type = duckdb.Type[duckdb.get_type_id(duckdb.vector_get_column_type(vector))];
    const decoder = DECODERS[type as keyof typeof duckdb.Type];
    if (!decoder) throw new Error(`Cast ${type} to VARCHAR to get it in rows`);
    const [bytes, decode] = decoder;
    const data = asBuffer(duckdb.vector_get_data(vector, rows.length * bytes));
    const validity = validityOf(vector, rows.length);
    rows.forEach((cells, row) => {
      cells.push(isValid(validity, row) ? decode(data, row * bytes) : null);
    });
  }
  return rows;
}

function decodeText(data: Buffer, offset: number): string {
  const length = data.readUInt32LE(offset);
  const start = offset + INLINE_TEXT_OFFSET;
  if (length <= LONGEST_INLINE_TEXT) return data.toString('utf8', start, start + length);
  return asBuffer(bytesAtPointer(data, offset / TEXT_BYTES, length)).toString();
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
