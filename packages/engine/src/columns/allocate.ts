const LEAST_SHARED_LENGTH = 1 << 16;

/** A buffer of this size comes straight from the system, and takes no memory until it is touched. */
const LEAST_BALLAST_BYTES = 1 << 27;

const ballast = new WeakMap<object, ArrayBuffer>();
let uncountedBytes = 0;

/**
 * V8 does not count shared buffers when it decides to collect garbage, so they would pile up. This
 * makes it count as many bytes, for as long as `owner` lives, with a buffer that is never touched.
 */
export function countSharedBytes(owner: object, byteLength: number): void {
  uncountedBytes += byteLength;
  if (uncountedBytes < LEAST_BALLAST_BYTES) return;
  ballast.set(owner, new ArrayBuffer(Math.min(uncountedBytes, 4 * LEAST_BALLAST_BYTES)));
  uncountedBytes = 0;
}

function allocate(byteLength: number, shared: boolean): ArrayBufferLike {
  if (!shared || typeof SharedArrayBuffer === 'undefined') return new ArrayBuffer(byteLength);
  const buffer = new SharedArrayBuffer(byteLength);
  countSharedBytes(buffer, byteLength);
  return buffer;
}

/** Zeros. Large arrays are shared, so that worker threads can use them with no copy. */
export function allocateFloats(
  length: number,
  shared = length >= LEAST_SHARED_LENGTH,
): Float64Array {
  return new Float64Array(allocate(length * Float64Array.BYTES_PER_ELEMENT, shared));
}

export function allocateIntegers(
  length: number,
  shared = length >= LEAST_SHARED_LENGTH,
): Int32Array {
  return new Int32Array(allocate(length * Int32Array.BYTES_PER_ELEMENT, shared));
}
