import duckdb from '@duckdb/node-bindings';

export const WORD = 2 ** 32;

/** A text value takes four words: its length, then its bytes or else a prefix and a pointer. */
export const TEXT_BYTES = 16;
export const LONGEST_INLINE_TEXT = 12;
export const INLINE_TEXT_OFFSET = 4;
const TEXT_POINTER_OFFSET = 8;

/** A bit for each row, set where it has a value. Null where all rows have one. */
export type Validity = Uint8Array | null;

export function validityOf(vector: duckdb.Vector, rowCount: number): Validity {
  return duckdb.vector_get_validity(vector, Math.ceil(rowCount / 64) * 8);
}

export function isValid(validity: Validity, row: number): boolean {
  return validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

export function wordsOf(view: ArrayBufferView): Int32Array {
  return new Int32Array(view.buffer, view.byteOffset, view.byteLength / 4);
}

/** Bytes at the pointer of a long text. */
export function bytesAtPointer(data: Uint8Array, row: number, length: number): Uint8Array {
  const pointer = data.byteOffset + row * TEXT_BYTES + TEXT_POINTER_OFFSET;
  return duckdb.get_data_from_pointer(data.buffer as ArrayBuffer, pointer, length);
}
