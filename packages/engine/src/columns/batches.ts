/** Rows pass through constant arrays of this length, whose loops V8 compiles to a third of the instructions. */
export const BATCH_ROWS = 1 << 12;

export function batchesOf(values: Float64Array): Float64Array[] {
  return Array.from({ length: Math.ceil(values.length / BATCH_ROWS) }, (_, index) =>
    values.subarray(index * BATCH_ROWS, (index + 1) * BATCH_ROWS),
  );
}
