// Arrow's memory layout as both apache-arrow and Flechette (which Arquero uses) expose it. Reading
// it by shape works with any copy of either library, and spares loading one.

export const ARROW_TYPES = {
  dictionary: -1,
  null: 1,
  integer: 2,
  float: 3,
  utf8: 5,
  boolean: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  list: 12,
  struct: 13,
  fixedSizeList: 16,
  duration: 18,
  largeUtf8: 20,
  largeList: 21,
  utf8View: 24,
} as const;

/** By Arrow's unit of time. */
export const TICKS_PER_SECOND = [1, 1e3, 1e6, 1e9];

export interface ArrowType {
  readonly typeId: number;
  readonly unit?: number;
  readonly timezone?: string | null;
  readonly scale?: number;
  readonly bitWidth?: number;
  readonly precision?: number;
  readonly dictionary?: ArrowType;
  readonly children?: readonly { readonly name: string; readonly type: ArrowType }[] | null;
}

export type ArrowBuffer = ArrayBufferView & ArrayLike<number | bigint>;

export interface ArrowBatch {
  readonly length: number;
  /** Where a slice starts in its bitmaps. Its other buffers are already cut. */
  readonly offset?: number;
  readonly nullCount: number;
  readonly nullBitmap?: Uint8Array;
  readonly validity?: Uint8Array;
  readonly values: ArrowBuffer;
  readonly valueOffsets?: ArrowBuffer;
  readonly offsets?: ArrowBuffer;
  readonly dictionary?: ArrowVector;
}

export interface ArrowVector extends Iterable<unknown> {
  readonly type: ArrowType;
  readonly length: number;
  readonly data: readonly ArrowBatch[];
}

export function isArrowVector(value: unknown): value is ArrowVector {
  const { type, data } = value as Partial<ArrowVector>;
  return typeof type?.typeId === 'number' && Array.isArray(data);
}

export function bitAt(bitmap: ArrayLike<number>, batch: ArrowBatch, row: number): number {
  const position = (batch.offset ?? 0) + row;
  return (bitmap[position >> 3] >> (position & 7)) & 1;
}

export function isValid(batch: ArrowBatch, row: number): boolean {
  const bitmap = batch.nullBitmap ?? batch.validity;
  return batch.nullCount === 0 || !bitmap?.length || bitAt(bitmap, batch, row) === 1;
}

/** A value for each row, and null for those that have none. */
export function mapRows<Value>(
  vector: ArrowVector,
  valueAt: (batch: ArrowBatch, row: number) => Value,
): (Value | null)[] {
  return vector.data.flatMap((batch) =>
    Array.from({ length: batch.length }, (_, row) =>
      isValid(batch, row) ? valueAt(batch, row) : null,
    ),
  );
}

/** A buffer as 32-bit words, least significant first. */
export function wordsOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Int32Array {
  return new Int32Array(buffer, byteOffset, byteLength >> 2);
}
