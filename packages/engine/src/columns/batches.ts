/** Whole columns pass through the pool in batches of this length, which stay in cache. */
export const BATCH_ROWS = 1 << 13;

export function batchesOf(values: Float64Array): Float64Array[] {
  return Array.from({ length: Math.ceil(values.length / BATCH_ROWS) }, (_, index) =>
    values.subarray(index * BATCH_ROWS, (index + 1) * BATCH_ROWS),
  );
}
